// Properties, and bindings that run again when a property that they read has changed.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <vector>

namespace qml {

class Binding;

// How a binding can go wrong, besides in its own script.
enum class Fault : char {
    loop,
    too_deep
};

using FaultHandler = std::function<void(Fault fault)>;

// Computes a value, and returns the step that stores it, or nothing after an error.
using Evaluation = std::function<std::function<void()>()>;

class PropertyBase {
  public:
    PropertyBase() = default;
    PropertyBase(const PropertyBase &) = delete;
    PropertyBase &operator=(const PropertyBase &) = delete;

    // Replaces the binding. The new one first runs at settle(), or when the property is read.
    void bind(Evaluation evaluation, FaultHandler on_fault);
    void unbind();
    void settle();

    // `listener` is called after each change.
    void listen(std::function<void()> listener, FaultHandler on_fault = {});

    // Whether the write that is being made comes from the property's own binding.
    bool is_storing() const;

  protected:
    void note_read();
    void note_write();
    void notify();

  private:
    friend class Binding;

    struct Listener {
        std::function<void()> call;
        FaultHandler on_fault;
    };

    std::shared_ptr<Binding> binding_;
    std::map<uint64_t, std::weak_ptr<Binding>> readers_; // in the order in which they were made
    std::vector<Listener> listeners_;
};

template <typename T, typename Equal = std::equal_to<T>> class Property : public PropertyBase {
  public:
    explicit Property(T value = {}) : value_(std::move(value)) {
    }

    // The binding that is running, if any, now depends on the property.
    const T &get() {
        note_read();
        return value_;
    }

    const T &peek() const {
        return value_;
    }

    // As in QML, a write from anywhere but the property's own binding removes that binding.
    void set(T value) {
        note_write();
        if (!Equal()(value, value_)) {
            value_ = std::move(value);
            notify();
        }
    }

    // A binding in C++.
    void follow(std::function<T()> compute, FaultHandler on_fault) {
        bind([this, compute = std::move(compute)] { return [this, value = compute()] { set(value); }; },
             std::move(on_fault));
    }

  private:
    T value_;
};

} // namespace qml
