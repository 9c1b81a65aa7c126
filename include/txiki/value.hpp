/* An owner for a JSValue. Part of <txiki.hpp>, whose rules apply. */
#ifndef TXIKI_VALUE_HPP
#define TXIKI_VALUE_HPP

#include <txiki/error.hpp>

#include <vector>

namespace txiki {

/* One reference to a script's value. Destroy it before its runtime. */
class Value {
  public:
    /* Undefined, and of no runtime: it can be passed, assigned and tested, and its other methods fail. */
    Value() noexcept : Value(nullptr, JS_UNDEFINED) {
    }

    /* Takes over what a C function returned. For JS_EXCEPTION it takes the runtime's error. */
    static Result<Value> adopt(TJSRuntime *runtime, JSValue value) {
        if (JS_IsException(value)) {
            return Error::take(runtime);
        }
        return Value(TJS_GetJSContext(runtime), value);
    }

    /* Makes a new reference to a borrowed value. */
    static Value retain(TJSRuntime *runtime, JSValueConst value) {
        JSContext *ctx = TJS_GetJSContext(runtime);
        return Value(ctx, JS_DupValue(ctx, value));
    }

    Value(const Value &other) : ctx_(other.ctx_), value_(ctx_ ? JS_DupValue(ctx_, other.value_) : other.value_) {
    }

    Value(Value &&other) noexcept : ctx_(other.ctx_), value_(other.release()) {
    }

    Value &operator=(Value other) noexcept {
        std::swap(ctx_, other.ctx_);
        std::swap(value_, other.value_);
        return *this;
    }

    ~Value() {
        if (ctx_) {
            JS_FreeValue(ctx_, value_);
        }
    }

    /* Lends the value to the C API, as in JS_IsString(value.raw()). */
    JSValueConst raw() const noexcept {
        return value_;
    }

    /* Hands the reference to the caller, and leaves a Value of no runtime. */
    [[nodiscard]] JSValue release() noexcept {
        ctx_ = nullptr;
        return std::exchange(value_, JS_UNDEFINED);
    }

    /* Object.is() */
    bool is_same(const Value &other) const {
        JSContext *ctx = ctx_ ? ctx_ : other.ctx_;
        return !ctx || JS_IsSameValue(ctx, value_, other.value_);
    }

    /* ---- Conversions, as the language makes them ---- */

    bool to_bool() const {
        return ctx_ && JS_ToBool(ctx_, value_) > 0;
    }

    Result<double> to_number() const {
        double number = 0;
        if (!ctx_ || JS_ToFloat64(ctx_, &number, value_) < 0) {
            return failure();
        }
        return number;
    }

    Result<std::string> to_string() const {
        size_t length = 0;
        auto free_text = [this](const char *text) { JS_FreeCString(ctx_, text); };
        std::unique_ptr<const char, decltype(free_text)> text(ctx_ ? JS_ToCStringLen(ctx_, &length, value_) : nullptr,
                                                              free_text);
        if (!text) {
            return failure();
        }
        return std::string(text.get(), length);
    }

    /* ---- Properties and calls. Only call() puts a script's code under the time limit. ---- */

    Result<Value> get(const std::string &name) const {
        return ctx_ ? adopt(TJS_GetRuntime(ctx_), JS_GetPropertyStr(ctx_, value_, name.c_str())) : failure();
    }

    Result<> set(const std::string &name, Value value) const {
        if (!ctx_ || JS_SetPropertyStr(ctx_, value_, name.c_str(), value.release()) < 0) {
            return failure();
        }
        return {};
    }

    /* TJS_Call() */
    Result<Value> call(const std::vector<Value> &arguments = {}, const Value &this_obj = {},
                       uint32_t timeout_ms = 0) const {
        if (!ctx_) {
            return failure();
        }
        TJSRuntime *runtime = TJS_GetRuntime(ctx_);
        std::vector<JSValue> lent = lend(arguments);
        return adopt(runtime, TJS_Call(runtime, value_, this_obj.value_, static_cast<int>(lent.size()), lent.data(),
                                       timeout_ms));
    }

    /* The raw() of each. */
    static std::vector<JSValue> lend(const std::vector<Value> &values) {
        std::vector<JSValue> lent;
        lent.reserve(values.size());
        for (const Value &value : values) {
            lent.push_back(value.value_);
        }
        return lent;
    }

  private:
    Value(JSContext *ctx, JSValue value) : ctx_(ctx), value_(value) {
    }

    Error failure() const {
        return ctx_ ? Error::take(TJS_GetRuntime(ctx_)) : Error::plain("the Value belongs to no runtime");
    }

    JSContext *ctx_;
    JSValue value_;
};

} // namespace txiki

#endif
