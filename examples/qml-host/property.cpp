#include "property.hpp"

#include <utility>

namespace qml {
namespace {

// Each link of a chain of bindings and handlers takes native stack.
constexpr int longest_chain = 100;

// Scenes live on the GUI thread.
Binding *reader = nullptr;
int chain_length = 0;
uint64_t binding_count = 0;

// One link of a chain. While it lasts, what is read counts for `new_reader`.
class Link {
  public:
    explicit Link(Binding *new_reader) : outer_reader_(std::exchange(reader, new_reader)) {
        chain_length++;
    }

    ~Link() {
        chain_length--;
        reader = outer_reader_;
    }

  private:
    Binding *outer_reader_;
};

} // namespace

class Binding : public std::enable_shared_from_this<Binding> {
  public:
    enum class State : char {
        pending,
        evaluating,
        storing,
        notifying,
        idle
    };

    Binding(PropertyBase &target, Evaluation evaluation, FaultHandler on_fault)
        : target_(target), evaluation_(std::move(evaluation)), on_fault_(std::move(on_fault)) {
    }

    void run() {
        if (target_.binding_.get() != this) {
            return;
        }
        if (state != State::pending && state != State::idle) {
            report_loop();
            return;
        }
        if (chain_length >= longest_chain) {
            on_fault_(Fault::too_deep);
            return;
        }
        std::shared_ptr<Binding> keep = shared_from_this(); // its script may remove it
        forget_sources();
        has_looped_ = false;
        Link link(this);
        state = State::evaluating;
        std::function<void()> store = evaluation_();
        reader = nullptr;
        state = State::storing;
        if (store && target_.binding_ == keep) {
            store();
        }
        state = State::idle;
    }

    void depend_on(PropertyBase &source) {
        if (source.readers_.emplace(number_, weak_from_this()).second) {
            sources_.push_back(&source);
        }
    }

    void forget_sources() {
        for (PropertyBase *source : std::exchange(sources_, {})) {
            source->readers_.erase(number_);
        }
    }

    // Once for each run.
    void report_loop() {
        if (!std::exchange(has_looped_, true)) {
            on_fault_(Fault::loop);
        }
    }

    State state = State::pending;

  private:
    PropertyBase &target_;
    Evaluation evaluation_;
    FaultHandler on_fault_;
    bool has_looped_ = false;
    uint64_t number_ = binding_count++;
    std::vector<PropertyBase *> sources_;
};

void PropertyBase::bind(Evaluation evaluation, FaultHandler on_fault) {
    unbind();
    binding_ = std::make_shared<Binding>(*this, std::move(evaluation), std::move(on_fault));
}

void PropertyBase::unbind() {
    if (binding_) {
        std::exchange(binding_, nullptr)->forget_sources();
    }
}

void PropertyBase::settle() {
    if (binding_ && binding_->state == Binding::State::pending) {
        binding_->run();
    }
}

void PropertyBase::listen(std::function<void()> listener, FaultHandler on_fault) {
    listeners_.push_back({std::move(listener), std::move(on_fault)});
}

bool PropertyBase::is_storing() const {
    return binding_ && binding_->state == Binding::State::storing;
}

void PropertyBase::note_read() {
    settle();
    if (!reader) {
        return;
    }
    if (binding_ && binding_->state == Binding::State::evaluating) {
        binding_->report_loop();
    }
    reader->depend_on(*this);
}

void PropertyBase::note_write() {
    if (is_storing()) {
        binding_->state = Binding::State::notifying;
    } else {
        unbind();
    }
}

void PropertyBase::notify() {
    // A copy, because a binding that runs signs off and on again.
    for (const auto &entry : std::map(readers_)) {
        if (std::shared_ptr<Binding> binding = entry.second.lock()) {
            binding->run();
        }
    }
    for (const Listener &listener : listeners_) {
        if (listener.on_fault && chain_length >= longest_chain) {
            listener.on_fault(Fault::too_deep);
            continue;
        }
        Link link(nullptr);
        listener.call();
    }
}

} // namespace qml
