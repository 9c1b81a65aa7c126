/* Errors as values or as exceptions. Part of <txiki.hpp>, whose rules apply. */
#ifndef TXIKI_ERROR_HPP
#define TXIKI_ERROR_HPP

#include <txiki.h>

#include <cstdio>
#include <cstdlib>
#include <exception>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <variant>

namespace txiki {

/* Owns a TJSError. It may outlive its runtime, and copies share it. */
class Error : public std::exception {
  public:
    /* Takes the runtime's error, after a call of the C API has failed. */
    static Error take(TJSRuntime *runtime) {
        TJSError *error = TJS_TakeError(runtime);
        return Error({error ? error : TJS_NewError(runtime, JS_UNDEFINED), TJS_FreeError});
    }

    /* Describes any value, such as the reason of a rejection. */
    static Error describe(TJSRuntime *runtime, JSValueConst value) {
        return Error({TJS_NewError(runtime, value), TJS_FreeError});
    }

    static Error copy(const TJSError &error) {
        return Error({TJS_CopyError(&error), TJS_FreeError});
    }

    /* An error that no runtime made. `message` and `name` are static text. */
    static Error plain(const char *message, const char *name = "Error", TJSErrorKind kind = TJS_ERROR_THROWN) {
        auto fields = std::make_shared<TJSError>();
        fields->name = name;
        fields->message = message;
        fields->filename = fields->stack = "";
        fields->kind = kind;
        Error error(fields);
        error.is_plain_ = true;
        return error;
    }

    /* "file:line:column: Name: message" */
    const char *what() const noexcept override {
        return summary_.c_str();
    }

    /* The name, message, position, frames, cause and kind. */
    const TJSError *operator->() const noexcept {
        return error_.get();
    }

    const TJSError &raw() const noexcept {
        return *error_;
    }

    /* TJS_FormatError(). `source` is the whole text of the file that the error names. */
    std::string format(std::string_view source = {}) const {
        if (is_plain_) {
            return summary_;
        }
        std::unique_ptr<char, void (*)(char *)> text(TJS_FormatError(error_.get(), source.data(), source.size()),
                                                     TJS_FreeString);
        return text ? text.get() : summary_;
    }

  private:
    explicit Error(std::shared_ptr<const TJSError> error) : error_(std::move(error)) {
        if (error_->line_num > 0) {
            summary_.append(error_->filename).append(":").append(std::to_string(error_->line_num));
            summary_.append(":").append(std::to_string(error_->col_num)).append(": ");
        }
        summary_.append(error_->name).append(*error_->name ? ": " : "").append(error_->message);
    }

    std::shared_ptr<const TJSError> error_;
    std::string summary_;
    bool is_plain_ = false; /* a later library may read fields that our TJSError lacks */
};

namespace detail {

[[noreturn]] inline void raise(const Error &error) {
#ifdef __cpp_exceptions
    throw error;
#else
    std::fprintf(stderr, "%s\n", error.what());
    std::abort();
#endif
}

} // namespace detail

/*
 * A T or an Error. Test it and read error(), or call value(), which throws the Error. Where exceptions are turned off,
 * value() prints the Error and aborts.
 */
template <typename T = std::monostate> class [[nodiscard]] Result {
  public:
    Result() = default;

    Result(T value) : content_(std::move(value)) {
    }

    Result(Error error) : content_(std::move(error)) {
    }

    explicit operator bool() const noexcept {
        return content_.index() == 0;
    }

    /* Only for a result that is false. */
    const Error &error() const noexcept {
        return *std::get_if<Error>(&content_);
    }

    const T &value() const & {
        check();
        return *std::get_if<T>(&content_);
    }

    T value() && {
        check();
        return std::move(*std::get_if<T>(&content_));
    }

    const T *operator->() const {
        return &value();
    }

  private:
    void check() const {
        if (!*this) {
            detail::raise(error());
        }
    }

    std::variant<T, Error> content_;
};

} // namespace txiki

#endif
