// The header as C++20, with exceptions and RTTI turned off.
#include "support/check.h"

#include <txiki.hpp>

static void errors_are_values() {
    txiki::Runtime runtime = txiki::Runtime::create().value();
    auto refuse = [](const auto &) { return txiki::Error::plain("no", "RangeError"); };
    CHECK(static_cast<bool>(runtime.global().set("refuse", runtime.function("refuse", 0, refuse).value())));
    txiki::Result<txiki::Value> result = runtime.eval("refuse()", {.filename = "a.js", .line = 3});
    CHECK(!result);
    CHECK_TEXT(result.error().what(), "a.js:3:1: RangeError: no");
}

int main() {
    RUN(errors_are_values);
    return check_finish();
}
