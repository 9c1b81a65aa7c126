// <txiki.hpp>. In a sanitized build the engine also checks that no reference is left.
#include "support/check.h"

#include <txiki.hpp>

#include <stdexcept>
#include <thread>

using txiki::Error;
using txiki::Result;
using txiki::Runtime;
using txiki::Value;

namespace {

std::string text_of(const Result<Value> &result) {
    return result ? result->to_string().value() : result.error().what();
}

#define CHECK_RESULT(result, expected) CHECK_TEXT(text_of(result).c_str(), expected)

void define(const Runtime &runtime, const char *name, txiki::Function function) {
    runtime.global().set(name, runtime.function(name, 1, std::move(function)).value()).value();
}

void values_are_copied_moved_and_converted() {
    Runtime runtime = Runtime::create().value();
    Value object = runtime.eval("({n: '4', add(a) { return +this.n + a }})").value();
    Value copy = object;
    Value moved = std::move(object);
    CHECK(copy.is_same(moved) && !copy.is_same(Value()) && Value().is_same(Value()));
    CHECK(copy.get("n")->to_number().value() == 4);
    CHECK_RESULT(copy.get("add")->call({runtime.number(0.5)}, moved), "4.5");
    CHECK(runtime.boolean(true).to_bool() && !Value().to_bool());
    std::string awkward("a\0é", 4);
    CHECK(runtime.string(awkward)->to_string().value() == awkward);
    CHECK_RESULT(runtime.string({}), "");
    CHECK_RESULT(runtime.eval({}), "undefined");
    CHECK_RESULT(Value().get("n"), "Error: the Value belongs to no runtime");
    CHECK_TEXT(runtime.eval("Symbol()")->to_string().error()->name, "TypeError");
    CHECK_TEXT(runtime.eval("Object.freeze({})")->set("n", copy).error()->name, "TypeError");
}

void an_error_is_a_value_or_an_exception_and_outlives_its_runtime() {
    Result<Value> result = Runtime::create()->eval("null.x", {"main.qml", 2, 4});
    CHECK(!result);
    CHECK_INT(result.error()->col_num, 4);
    CHECK_CONTAINS(result.error().format("\nx: null.x").c_str(), "    2 | x: null.x\n      |    ^");
    std::string caught;
    try {
        result.value();
    } catch (const std::exception &error) {
        caught = error.what();
    }
    CHECK_TEXT(caught.c_str(), "main.qml:2:4: TypeError: cannot read property 'x' of null");
}

void options_limit_a_runtime_or_are_refused() {
    TJSRunOptions options = {};
    options.version = TJS_RUN_OPTIONS_VERSION + 1;
    CHECK_TEXT(Runtime::create(options).error()->message, TJS_CheckRunOptions(&options));
    options.version = TJS_RUN_OPTIONS_VERSION;
    Runtime runtime = Runtime::create(options).value();
    CHECK_INT(runtime.await(runtime.import_module("./package.json").value()).error()->kind, TJS_ERROR_PERMISSION);
    CHECK_INT(runtime.eval("for (;;);", {}, {{}, {}, 20}).error()->kind, TJS_ERROR_TIMEOUT);
}

void a_snippet_runs_in_each_environment() {
    std::optional<txiki::Snippet> outliving;
    Runtime runtime = Runtime::create().value();
    Value inner = runtime.eval("({a: 1})").value();
    Value outer = runtime.eval("({a: 10, b: 2})").value();
    outliving = runtime.compile("[a, b, this.a]", {"a.qml", 1, 1, TJS_FORM_EXPRESSION}, 2).value();
    CHECK_RESULT(outliving->run({{inner, outer}, outer}), "1,2,10");
    CHECK_RESULT(outliving->run({{outer}, inner}), "10,2,1");
    CHECK_INT(runtime.compile("1 +").error()->kind, TJS_ERROR_SYNTAX);
}

void a_functions_failure_becomes_the_scripts() {
    Runtime runtime = Runtime::create().value();
    define(runtime, "echo", [](const auto &arguments) { return arguments.at(0); });
    define(runtime, "fail", [](const auto &) -> Value { throw std::runtime_error(std::string(300, '%')); });
    define(runtime, "odd", [](const auto &) -> Value { throw 7; });
    define(runtime, "call", [](const auto &arguments) { return arguments[0].call().value(); });
    runtime.eval("function caught(f) { try { f() } catch (error) { return error } }").value();
    CHECK_RESULT(runtime.eval("[echo(1), typeof echo(), echo.name]"), "1,undefined,echo");
    CHECK_RESULT(runtime.eval("caught(fail).message == '%'.repeat(300)"), "true");
    CHECK_RESULT(runtime.eval("caught(odd)"), "Error: a C++ exception of unknown type");
    CHECK_RESULT(runtime.eval("caught(() => call(() => null.x)) instanceof TypeError"), "true");
    Result<Value> endless = runtime.eval("for (;;) caught(() => call(() => { for (;;); }))", {}, {{}, {}, 20});
    CHECK_INT(endless.error()->kind, TJS_ERROR_TIMEOUT);
}

void callbacks_may_hold_values_and_are_released() {
    auto token = std::make_shared<int>();
    {
        Runtime first = Runtime::create().value();
        Value global = first.global();
        first.function("dropped", 0, [token](const auto &) { return Value(); }).value();
        CHECK_INT(token.use_count(), 1);
        Value inner = first.function("inner", 0, [token, global](const auto &) { return global; }).value();
        define(first, "outer", [inner](const auto &) { return inner; });
        first.on_log([token, global](TJSLogLevel, std::string_view) {});
        first.post([token, global] { CHECK(false); });
        global = inner = Value();
        Runtime second = std::move(first);
        CHECK_RESULT(second.eval("outer()() === globalThis"), "true");
    }
    CHECK_INT(token.use_count(), 1);
}

void the_loop_reports_to_the_callbacks() {
    Runtime runtime = Runtime::create().value();
    std::string log;
    std::vector<Error> errors;
    runtime.on_log([&](TJSLogLevel level, std::string_view text) { log += level == TJS_LOG_WARN ? text : "?"; });
    runtime.on_uncaught_error([&](const Error &error) { errors.push_back(error); });
    runtime.post([] { throw std::runtime_error("posted"); });
    runtime.run().value();
    runtime.eval("setTimeout(function late() { console.warn('hi'); throw new Error('a', {cause: 5}) })").value();
    runtime.run().value();
    CHECK_TEXT(log.c_str(), "hi");
    CHECK_TEXT(errors.at(0)->message, "posted");
    CHECK_TEXT(errors.at(1)->frames[0].function_name, "late");
    CHECK_TEXT(errors.at(1)->cause->message, "5");

    runtime.on_uncaught_error(nullptr);
    runtime.eval("setTimeout(() => { throw new Error('b') })").value();
    CHECK_TEXT(runtime.run().error()->message, "b");
    CHECK(!runtime.poll());
}

void another_thread_stops_the_loop() {
    Runtime runtime = Runtime::create().value();
    runtime.eval("setInterval(() => {}, 1e6)").value();
    std::thread stopper([&] { runtime.stop(); });
    CHECK(static_cast<bool>(runtime.run()));
    stopper.join();
    define(runtime, "interrupt", [&](const auto &) {
        runtime.interrupt();
        return Value();
    });
    CHECK_INT(runtime.eval("interrupt(); for (;;);").error()->kind, TJS_ERROR_INTERRUPTED);
}

void a_hosts_message_gets_a_source_line() {
    for (auto [line, expected] : {std::pair(2, "\n    2 | b: é c\n      |      ^"), std::pair(9, "")}) {
        char *text = TJS_FormatSourceLine("a\nb: é c", 9, line, 6);
        CHECK_TEXT(text, expected);
        TJS_FreeString(text);
    }
}

} // namespace

int main() {
    RUN(values_are_copied_moved_and_converted);
    RUN(an_error_is_a_value_or_an_exception_and_outlives_its_runtime);
    RUN(options_limit_a_runtime_or_are_refused);
    RUN(a_snippet_runs_in_each_environment);
    RUN(a_functions_failure_becomes_the_scripts);
    RUN(callbacks_may_hold_values_and_are_released);
    RUN(the_loop_reports_to_the_callbacks);
    RUN(another_thread_stops_the_loop);
    RUN(a_hosts_message_gets_a_source_line);
    return check_finish();
}
