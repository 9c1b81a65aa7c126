// Reads a document's text, and words each error as file:line:column with its source line.
#pragma once

#include "property.hpp"
#include "scanner.hpp"

#include <txiki.hpp>

namespace qml {

class Diagnostics {
  public:
    using Sink = std::function<void(const std::string &text)>;

    Diagnostics(TJSRuntime *runtime, Sink sink) : runtime_(runtime), sink_(std::move(sink)) {
    }

    // The file as UTF-8 with line feeds, however it was saved. Throws a DocumentError.
    const std::string &open(const std::string &path);

    // The document's absolute path.
    const std::string &path() const {
        return path_;
    }

    // An error that no script's code threw, such as a setter's refusal of a binding's value, is put at `fallback`.
    void report(const txiki::Error &error, Position fallback = {0, 0}) const;
    void report(const DocumentError &error) const;
    FaultHandler fault_handler(const Span &subject) const;

  private:
    void report_at(Position position, const std::string &message) const;
    void show(const std::string &text) const;

    TJSRuntime *runtime_;
    Sink sink_;
    std::string path_;
    std::string text_;
};

} // namespace qml
