/*
 * libtxiki for C++17: owners for what <txiki.h> hands out. That header's rules apply, and raw() leads back to it.
 *
 * - What can fail returns a Result, which serves with or without exceptions.
 * - Destroy Values before their Runtime: declare the Runtime first. Its callbacks may hold Values.
 * - No C++ exception crosses the engine: one that leaves a callback becomes a script's error.
 */
#ifndef TXIKI_HPP
#define TXIKI_HPP

#include <txiki/error.hpp>
#include <txiki/value.hpp>

#include <functional>
#include <optional>
#include <unordered_set>

namespace txiki {

/* Where a snippet stands, and how it is read. See TJSEvalOptions. */
struct Origin {
    std::string filename = "<eval>";
    int line = 1;
    int column = 1;
    TJSEvalForm form = TJS_FORM_SCRIPT;
    int flags = 0; /* JS_EVAL_* */
};

/* What one run of a snippet sees. */
struct Environment {
    std::vector<Value> scopes = {}; /* innermost first */
    std::optional<Value> this_obj = {};
    uint32_t timeout_ms = 0;
};

/* A missing argument is undefined, up to the length that the function was made with. */
using Function = std::function<Result<Value>(const std::vector<Value> &arguments)>;

namespace detail {

template <typename Run> auto with_options(const Origin &origin, const Environment &environment, Run run) {
    std::vector<JSValue> scopes = Value::lend(environment.scopes);
    JSValue this_obj = environment.this_obj ? environment.this_obj->raw() : JS_UNDEFINED;
    TJSEvalOptions options = {};
    options.version = TJS_EVAL_OPTIONS_VERSION;
    options.eval_flags = origin.flags;
    options.filename = origin.filename.c_str();
    options.line_num = origin.line;
    options.col_num = origin.column;
    options.form = origin.form;
    options.timeout_ms = environment.timeout_ms;
    options.this_obj = environment.this_obj ? &this_obj : nullptr;
    options.scopes = scopes.data();
    options.scope_count = scopes.size();
    return run(&options);
}

/* Throws a script's error with the name and message of `error`. */
inline JSValue throw_error(JSContext *ctx, const Error &error) {
    std::string_view name = error->name;
    auto thrower = name == "TypeError"        ? JS_ThrowTypeError
                   : name == "RangeError"     ? JS_ThrowRangeError
                   : name == "ReferenceError" ? JS_ThrowReferenceError
                   : name == "SyntaxError"    ? JS_ThrowSyntaxError
                                              : JS_ThrowPlainError;
    thrower(ctx, "%s", "");
    JSValue thrown = JS_GetException(ctx);
    if (JS_IsObject(thrown)) { /* set here, because the engine cuts a formatted message short */
        JS_SetPropertyStr(ctx, thrown, "message", JS_NewString(ctx, error->message));
        if (thrower == JS_ThrowPlainError && !name.empty() && name != "Error") {
            JS_SetPropertyStr(ctx, thrown, "name", JS_NewString(ctx, error->name));
        }
    }
    return JS_Throw(ctx, thrown);
}

/* Runs the host's code on behalf of the engine. */
template <typename Run> JSValue guard([[maybe_unused]] JSContext *ctx, Run run) noexcept {
#ifdef __cpp_exceptions
    try {
        return run();
    } catch (const Error &error) {
        return throw_error(ctx, error);
    } catch (const std::exception &error) {
        return throw_error(ctx, Error::plain(error.what()));
    } catch (...) {
        return JS_ThrowPlainError(ctx, "%s", "a C++ exception of unknown type");
    }
#else
    return run();
#endif
}

} // namespace detail

/* Owns a TJSSnippet. It may be destroyed after its runtime. */
class Snippet {
  public:
    Result<Value> run(const Environment &environment = {}) const {
        TJSRuntime *runtime = runtime_; /* the script may destroy this object */
        return detail::with_options({}, environment, [&](const TJSEvalOptions *options) {
            return Value::adopt(runtime, TJS_RunSnippet(raw(), options));
        });
    }

    TJSSnippet *raw() const noexcept {
        return snippet_.get();
    }

  private:
    friend class Runtime;

    Snippet(TJSRuntime *runtime, TJSSnippet *snippet) : runtime_(runtime), snippet_(snippet, TJS_FreeSnippet) {
    }

    TJSRuntime *runtime_;
    std::unique_ptr<TJSSnippet, void (*)(TJSSnippet *)> snippet_;
};

/* Owns a TJSRuntime. One that has been moved from can only be assigned or destroyed. */
class Runtime {
  public:
    /* TJS_NewRuntime(): everything is allowed. */
    static Result<Runtime> create() {
        return own(TJS_NewRuntime());
    }

    /* TJS_NewRuntimeOptions(): only what `options` grants. */
    static Result<Runtime> create(const TJSRunOptions &options) {
        const char *problem = TJS_CheckRunOptions(&options);
        return problem ? Error::plain(problem) : own(TJS_NewRuntimeOptions(&options));
    }

    TJSRuntime *raw() const noexcept {
        return state_->runtime;
    }

    JSContext *context() const noexcept {
        return TJS_GetJSContext(raw());
    }

    /* ---- Values ---- */

    /* Takes over what a C function returned, as in adopt(JS_NewObject(context())). */
    Result<Value> adopt(JSValue value) const {
        return Value::adopt(raw(), value);
    }

    Value global() const {
        return adopt(JS_GetGlobalObject(context())).value();
    }

    Value boolean(bool value) const {
        return Value::retain(raw(), JS_NewBool(context(), value));
    }

    Value number(double value) const {
        return Value::retain(raw(), JS_NewNumber(context(), value));
    }

    Result<Value> string(std::string_view text) const {
        return adopt(JS_NewStringLen(context(), text.empty() ? "" : text.data(), text.size()));
    }

    /* A function that scripts can call. The collector cannot see the Values that `function` holds. */
    Result<Value> function(const std::string &name, int length, Function function) const {
        auto *closure = new Closure{state_.get(), length, std::move(function)};
        state_->closures.insert(closure);
        JSValue made = JS_NewCClosure(context(), call_closure, name.c_str(), free_closure, length, 0, closure);
        if (JS_IsException(made) && state_->closures.count(closure) > 0) {
            free_closure(closure);
        }
        return adopt(made);
    }

    /* ---- Evaluation ---- */

    Result<Value> eval(std::string_view source, const Origin &origin = {}, const Environment &environment = {}) const {
        return detail::with_options(origin, environment, [&](const TJSEvalOptions *options) {
            return adopt(TJS_Eval(raw(), source.empty() ? "" : source.data(), source.size(), options));
        });
    }

    /* `scope_count` is the number of scopes that it will be run with. Any other compiles it once more. */
    Result<Snippet> compile(std::string_view source, const Origin &origin = {}, size_t scope_count = 0) const {
        return detail::with_options(origin, {std::vector<Value>(scope_count)}, [&](const TJSEvalOptions *options) {
            TJSSnippet *snippet = TJS_Compile(raw(), source.empty() ? "" : source.data(), source.size(), options);
            return snippet ? Result<Snippet>(Snippet(raw(), snippet)) : Error::take(raw());
        });
    }

    /* A promise of the module's namespace. */
    Result<Value> import_module(const std::string &specifier) const {
        return adopt(TJS_Import(raw(), specifier.c_str()));
    }

    /* ---- The event loop ---- */

    Result<> run() const {
        return TJS_Run(raw()) == 0 ? Result<>() : Error::take(raw());
    }

    Result<Value> await(const Value &value, uint32_t timeout_ms = 0) const {
        return adopt(TJS_Await(raw(), value.raw(), timeout_ms));
    }

    bool poll() const {
        return TJS_Poll(raw()) != 0;
    }

    void set_time_slice(uint32_t milliseconds) const {
        TJS_SetTimeSlice(raw(), milliseconds);
    }

    /* ---- From any thread ---- */

    /* Has the loop call `task`, unless the runtime is destroyed first. False when memory runs out. */
    bool post(std::function<void()> task) const {
        auto *posted = new std::function<void()>(std::move(task));
        bool is_posted = TJS_Post(raw(), run_posted, posted) == 0;
        if (!is_posted) {
            delete posted;
        }
        return is_posted;
    }

    void interrupt() const {
        TJS_Interrupt(raw());
    }

    void stop() const {
        TJS_Stop(raw());
    }

    /* ---- Callbacks, which must not throw or replace themselves. An empty one removes the last. ---- */

    void on_log(std::function<void(TJSLogLevel level, std::string_view text)> callback) const {
        state_->log = std::move(callback);
        TJS_SetLogCallback(raw(), state_->log ? write_log : nullptr, state_.get());
    }

    /* Gets uncaught exceptions and unhandled rejections, after which the loop carries on. */
    void on_uncaught_error(std::function<void(const Error &error)> callback) const {
        state_->uncaught = std::move(callback);
        TJS_SetUncaughtErrorCallback(raw(), state_->uncaught ? report_uncaught : nullptr, state_.get());
    }

  private:
    struct State;

    struct Closure {
        State *state;
        int length;
        Function function;
    };

    struct State {
        TJSRuntime *runtime = nullptr;
        std::function<void(TJSLogLevel, std::string_view)> log;
        std::function<void(const Error &)> uncaught;
        std::unordered_set<Closure *> closures;

        /* Callbacks go first, since they may hold Values. Letting go of one may finalize other closures. */
        ~State() {
            TJS_SetLogCallback(runtime, nullptr, nullptr);
            TJS_SetUncaughtErrorCallback(runtime, nullptr, nullptr);
            log = nullptr;
            uncaught = nullptr;
            while (!closures.empty()) {
                Function dropped;
                dropped.swap(closures.extract(closures.begin()).value()->function);
            }
            TJS_FreeRuntime(runtime);
        }
    };

    static Result<Runtime> own(TJSRuntime *runtime) {
        if (!runtime) {
            return Error::plain("out of memory", "InternalError", TJS_ERROR_MEMORY);
        }
        return Runtime(runtime);
    }

    explicit Runtime(TJSRuntime *runtime) : state_(std::make_unique<State>()) {
        state_->runtime = runtime;
    }

    static JSValue call_closure(JSContext *ctx, JSValueConst, int argc, JSValueConst *argv, int, void *opaque) {
        return detail::guard(ctx, [&] {
            auto *closure = static_cast<Closure *>(opaque);
            std::vector<Value> arguments;
            for (int i = 0; i < argc || i < closure->length; i++) {
                arguments.push_back(Value::retain(closure->state->runtime, i < argc ? argv[i] : JS_UNDEFINED));
            }
            Result<Value> result = closure->function ? closure->function(arguments) : Value();
            return result ? std::move(result).value().release() : detail::throw_error(ctx, result.error());
        });
    }

    static void free_closure(void *opaque) {
        std::unique_ptr<Closure> closure(static_cast<Closure *>(opaque));
        closure->state->closures.erase(closure.get());
    }

    static void run_posted(TJSRuntime *runtime, void *user) {
        std::unique_ptr<std::function<void()>> task(static_cast<std::function<void()> *>(user));
        if (runtime) {
            detail::guard(TJS_GetJSContext(runtime), [&] {
                (*task)();
                return JS_UNDEFINED;
            });
        }
    }

    static void write_log(TJSLogLevel level, const char *text, size_t length, void *user) noexcept {
        static_cast<State *>(user)->log(level, {text, length});
    }

    static bool report_uncaught(TJSRuntime *, const TJSError *error, JSValueConst, void *user) noexcept {
        static_cast<State *>(user)->uncaught(Error::copy(*error));
        return true;
    }

    std::unique_ptr<State> state_;
};

} // namespace txiki

#endif
