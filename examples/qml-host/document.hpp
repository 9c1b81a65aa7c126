// A QML-style document as plain data.
#pragma once

#include "scanner.hpp"

#include <vector>

namespace qml {

enum class ScriptForm : char {
    expression,
    block,    // without its braces
    function, // an arrow or a function expression
};

struct Script {
    Span source;
    ScriptForm form = ScriptForm::expression;
};

// `name: script`, or a function's declaration.
struct Member {
    Span name;
    Script script;
};

// `property type name`. Its binding, if it has one, is among the members.
struct Declaration {
    Span type;
    Span name;
    bool is_readonly = false;
};

struct Element {
    Span type;
    Span id;
    std::vector<Declaration> declarations;
    std::vector<Member> functions;
    std::vector<Member> members;
    std::vector<Element> children;
};

struct Import {
    Span specifier;
    Span name;
};

struct Document {
    std::vector<Import> imports;
    Element root;
};

// `text` is UTF-8 with line feeds. Throws a DocumentError.
Document parse_document(std::string_view text);

} // namespace qml
