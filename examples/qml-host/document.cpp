#include "document.hpp"

namespace qml {
namespace {

constexpr int most_levels = 200;

bool is_at_function(Scanner scanner) {
    scanner.accept_word("async");
    if (scanner.accept_word("function")) {
        return true;
    }
    if (scanner.is_at("(")) {
        scanner.read_group();
    } else if (scanner.is_at_name()) {
        scanner.read_name();
    }
    return scanner.is_at("=>");
}

Script read_script(Scanner &scanner) {
    if (!scanner.is_at("{")) {
        ScriptForm form = is_at_function(scanner) ? ScriptForm::function : ScriptForm::expression;
        return {scanner.read_statement(), form};
    }
    Span block = scanner.read_group();
    Position inside = {block.position.line, block.position.column + 1};
    return {{block.text.substr(1, block.text.size() - 2), inside}, ScriptForm::block};
}

Span read_plain_name(Scanner &scanner) {
    Span name = scanner.read_name();
    if (name.text.find('.') != std::string::npos) {
        throw DocumentError(name.position, "'" + name.text + "' cannot have a dot in it");
    }
    return name;
}

void read_declaration(Scanner &scanner, Element &element, bool is_readonly) {
    Span type = scanner.read_name();
    Span name = read_plain_name(scanner);
    element.declarations.push_back({type, name, is_readonly});
    if (scanner.accept(":")) {
        element.members.push_back({name, read_script(scanner)});
    }
}

void read_function(Scanner &scanner, Element &element) {
    Scanner start = scanner;
    scanner.accept_word("async");
    scanner.accept_word("function");
    Span name = read_plain_name(scanner);
    for (const char *bracket : {"(", "{"}) {
        Scanner(scanner).expect(bracket);
        scanner.read_group();
    }
    element.functions.push_back({name, {scanner.since(start), ScriptForm::function}});
}

void read_body(Scanner &scanner, Element &element, int level);

void read_member(Scanner &scanner, Element &element, int level) {
    Scanner start = scanner;
    Span name = scanner.read_name();
    if (scanner.accept(":")) {
        if (name.text == "id") {
            element.id = read_plain_name(scanner);
        } else {
            element.members.push_back({name, read_script(scanner)});
        }
    } else if (scanner.is_at("{")) {
        element.children.emplace_back().type = name;
        read_body(scanner, element.children.back(), level + 1);
    } else if (name.text == "property" || (name.text == "readonly" && scanner.accept_word("property"))) {
        read_declaration(scanner, element, name.text == "readonly");
    } else if (name.text == "function" || name.text == "async") {
        scanner = start;
        read_function(scanner, element);
    } else {
        throw DocumentError(name.position, "expected ':' or '{' after '" + name.text + "'");
    }
}

void read_body(Scanner &scanner, Element &element, int level) {
    if (level > most_levels) {
        throw DocumentError(element.type.position,
                            "items are nested more than " + std::to_string(most_levels) + " deep");
    }
    scanner.expect("{");
    while (!scanner.accept("}")) {
        if (scanner.is_at_end()) {
            throw DocumentError(element.type.position, "this " + element.type.text + " is never closed");
        }
        if (!scanner.accept(";")) {
            read_member(scanner, element, level);
        }
    }
}

void read_import(Scanner &scanner, Document &document) {
    if (!scanner.is_at("\"") && !scanner.is_at("'")) {
        Span module = scanner.read_name();
        if (module.text != "QtQuick" && module.text != "QtQuick.Window") {
            throw DocumentError(module.position, "there is no module " + module.text + ", only QtQuick");
        }
        scanner.skip_line();
        return;
    }
    Span specifier = scanner.read_string();
    if (!scanner.accept_word("as")) {
        throw DocumentError(specifier.position, "an imported script needs a name: add 'as Name'");
    }
    document.imports.push_back({specifier, read_plain_name(scanner)});
    scanner.accept(";");
}

} // namespace

Document parse_document(std::string_view text) {
    Scanner scanner(text);
    Document document;
    while (scanner.accept_word("import")) {
        read_import(scanner, document);
    }
    if (!scanner.is_at_name()) {
        throw DocumentError(scanner.position(), "expected an item, such as Window { }");
    }
    document.root.type = scanner.read_name();
    read_body(scanner, document.root, 1);
    if (!scanner.is_at_end()) {
        throw DocumentError(scanner.position(), "a document has one root item, and nothing after it");
    }
    return document;
}

} // namespace qml
