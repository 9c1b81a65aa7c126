#include "language.hpp"

#include "support/check.h"

#include <filesystem>
#include <fstream>

std::string evaluate(const qml::Scene &scene, const std::string &expression) {
    txiki::Result<txiki::Value> value = scene.runtime().eval(expression, {}, {{scene.ids()}});
    return value ? value->to_string().value() : value.error().what();
}

namespace {

namespace fs = std::filesystem;

struct Loaded {
    explicit Loaded(const std::string &text, const std::string &script = "") {
        std::string pattern = fs::temp_directory_path() / "txiki qml é-XXXXXX";
        fs::path folder = mkdtemp(pattern.data());
        std::ofstream(folder / "a.qml", std::ios::binary) << text;
        std::ofstream(folder / "x.js", std::ios::binary) << script;
        root = scene.load(folder / "a.qml");
        scene.complete();
        fs::remove_all(folder);
    }

    std::string errors; // the first line of each
    qml::Scene scene{{}, [this](const std::string &error) { errors += error.substr(0, error.find('\n')) + "\n"; }};
    quick_Item *root;
};

#define CHECK_READS(loaded, expression, expected) CHECK_TEXT(evaluate((loaded).scene, expression).c_str(), expected)
#define CHECK_ERRORS(text, expected) CHECK_TEXT(Loaded(text).errors.c_str(), expected "\n")

std::string repeat(const std::string &text, int count) {
    std::string repeated;
    for (int i = 0; i < count; i++) {
        repeated += text;
    }
    return repeated;
}

void names_resolve_through_item_ids_root_and_imports() {
    Loaded loaded(R"(import QtQuick 2.15
        import "x.js" as X
        Item { id: root; width: 5; property int gap: 3; property var other: 'hidden by the id'
            Item { id: a; width: 7; property var seen: [width, other.width, gap, X.one, parent === root, this === a] }
            Item { id: other; width: twice(root.width); function twice(n) { return 2 * n } }
        })",
                  "export const one = 1;");
    CHECK_READS(loaded, "a.seen", "7,10,3,1,true,true");
    CHECK_READS(loaded, "root.width = 6, a.seen", "7,12,3,1,true,true");
    CHECK_TEXT(loaded.errors.c_str(), "");
}

void a_binding_runs_only_for_what_it_last_read() {
    Loaded loaded(R"(import "x.js" as X
        Item { id: a; property bool wide: true; x: 1; y: 2
            width: { X.runs.push(wide); return wide ? x : y }
            property var runs: X.runs
        })",
                  "export const runs = [];");
    CHECK_READS(loaded, "a.y = 3, a.x = 1, a.runs", "true");
    CHECK_READS(loaded, "a.wide = false, a.x = 9, [a.width, a.runs]", "3,true,false");
    CHECK_READS(loaded, "a.width = 50, a.y = 4, [a.width, a.runs]", "50,true,false");
}

void handlers_hear_changes() {
    Loaded loaded(R"(Item { id: a; property var log: []; x: 1; y: x * 2
        onYChanged: log.push('y' + y)
        onXChanged: () => { if (x > 10) x = 10 }
        Component.onCompleted: { log.push('done'); x = 99 }
    })");
    CHECK_READS(loaded, "a.log", "done,y198,y20");
    CHECK_TEXT(loaded.errors.c_str(), "");
}

void anchors_and_text_place_themselves() {
    Loaded loaded(R"(Item { id: root; width: 100; height: 60
        Item { id: a; anchors.fill: parent; anchors.margins: 5 }
        Item { id: b; anchors.centerIn: a; width: 10; height: 20 }
        Text { id: t; text: 'Hello'; font.pixelSize: root.height / 3 }
    })");
    CHECK_READS(loaded, "[a.x, a.y, a.width, a.height, b.x, b.y]", "5,5,90,50,45,20");
    CHECK_READS(loaded, "var small = t.width; root.height = 120, [b.y, t.width > small, small > 0]", "50,true,true");
    CHECK_READS(loaded, "[t.width == t.font.measure('Hello'), root.children.length]", "true,3");
    CHECK_READS(loaded, "a.anchors.clear(), root.width = 10, [a.width, a.contains({x: 89, y: 0})]", "90,true");
    CHECK_CONTAINS(evaluate(loaded.scene, "root.anchors.fill = a").c_str(), "only to its parent or to a sibling");
}

void a_script_ends_where_javascript_would_end_it() {
    Loaded loaded(R"(Item { id: a
        property var all: [b, c, d, e, f, g]
        property var b: '}' + `${ {k: '`;'}.k }` // }
        property var c: /[/}]\//.test('}/') ? 8 / 2 / 2
            : 0
        property var d: [1, 2]
            .map((n) => n /* ; */ + 1).join('-')
        property var e: 1 +
            2; property var f: ({new: 4}).new
        property int g
        Component.onCompleted: if (g)
                g = 1
            else
                g++
        x: 5.
        y: 6
    })");
    CHECK_READS(loaded, "[a.all, a.x, a.y]", "}`;,2,2-3,3,4,1,5,6");
    CHECK_TEXT(loaded.errors.c_str(), "");
}

void loops_are_reported_where_they_are() {
    CHECK_ERRORS("Item {\n  width: width + 1\n}", "a.qml:2:3: binding loop at \"width\"");
    CHECK_ERRORS("Item {\n  x: y\n  y: x\n}", "a.qml:2:3: binding loop at \"x\"");
    Loaded later("Item { id: a; property bool on\n  x: on ? y + 1 : 0\n  y: x + 1\n}");
    CHECK_TEXT(later.errors.c_str(), "");
    CHECK_READS(later, "a.on = true, a.on = false, [a.x, a.y]", "0,1");
    CHECK_TEXT(later.errors.c_str(), "a.qml:2:3: binding loop at \"x\"\n");
    CHECK_ERRORS("Item { onXChanged: x++; Component.onCompleted: x = 1 }",
                 "a.qml:1:8: too long a chain of bindings and handlers at \"onXChanged\"");
}

void a_scripts_error_has_its_position_and_spares_the_rest() {
    Loaded loaded("Item { id: a; property var é: '😀'; x: 1 + missing\n  y: {\n    return 1 + * 2 }\n  width: 3 }");
    CHECK_TEXT(loaded.errors.c_str(), "a.qml:3:16: SyntaxError: unexpected token in expression: '*'\n"
                                      "a.qml:1:43: ReferenceError: missing is not defined\n");
    CHECK_READS(loaded, "a.width", "3");
    CHECK_CONTAINS(Loaded("Item { x: 'left' }").errors.c_str(), "a.qml:1:11: TypeError: Item.x");
    CHECK_ERRORS("Item { x: 0 / 0 }", "a.qml:1:11: RangeError: expected a finite number, got NaN");
    CHECK_ERRORS("Rectangle { color: 'bleu' }", "a.qml:1:20: RangeError: \"bleu\" is not a colour");
    CHECK_ERRORS("Item { property int n: '1' }", "a.qml:1:24: TypeError: the property takes a number");
    CHECK_ERRORS("Item { readonly property int n: 1\n Component.onCompleted: n = 2 }",
                 "a.qml:2:25: TypeError: the property is read-only");
    CHECK_TEXT(Loaded("import 'x.js' as X\nItem { x: X.f() }", "export function f() {\n  null.a;\n}").errors.c_str(),
               "x.js:2:3: TypeError: cannot read property 'a' of null\n");
    CHECK_CONTAINS(Loaded("import 'gone.js' as X\nItem {}").errors.c_str(), "a.qml:1:8: ");

    Loaded late("Item { Component.onCompleted: async () => { await 0; null.b } }");
    late.scene.runtime().run().value();
    CHECK_TEXT(late.errors.c_str(), "a.qml:1:54: TypeError: cannot read property 'b' of null\n");
}

void a_wrong_document_is_refused_with_the_cause() {
    CHECK_ERRORS("", "a.qml:1:1: expected an item, such as Window { }");
    CHECK_ERRORS("Item {\n  Item {\n}", "a.qml:1:1: this Item is never closed");
    CHECK_ERRORS("Item { x: (1 }", "a.qml:1:14: unexpected '}'");
    CHECK_ERRORS("Item { x: 'a }", "a.qml:1:11: this string is never closed");
    CHECK_ERRORS("Item { x: }", "a.qml:1:11: expected an expression or a block");
    CHECK_ERRORS("Item {} Item {}", "a.qml:1:9: a document has one root item, and nothing after it");
    CHECK_ERRORS("Image {}", "a.qml:1:1: 'Image' is not one of Window, Item, Rectangle, Text and MouseArea");
    CHECK_ERRORS("Item { colour: 1 }", "a.qml:1:8: there is no property 'colour' here");
    CHECK_ERRORS("Item { onClicked: 1 }", "a.qml:1:8: there is no signal for 'onClicked' here");
    CHECK_ERRORS("Item { x: 1; x: 2 }", "a.qml:1:14: 'x' is set twice");
    CHECK_ERRORS("Item { id: a; Item { id: a } }", "a.qml:1:26: the name 'a' is taken");
    CHECK_ERRORS("Item { property int width }", "a.qml:1:21: the name 'width' is taken");
    CHECK_ERRORS("import QtQuick.Controls\nItem {}", "a.qml:1:8: there is no module QtQuick.Controls, only QtQuick");
    CHECK_ERRORS(repeat("Item{", 100000), "a.qml:1:1001: items are nested more than 200 deep");
    CHECK_ERRORS("Item{x:" + repeat("(", 100000), "a.qml:1:208: brackets are nested more than 200 deep");
    CHECK(Loaded("Item { colour: 1 }").root == nullptr);
}

void a_file_reads_the_same_however_it_was_saved() {
    std::string latin1 = "Text { id: t\r\n\ttext: 'caf\xe9'\r\n\tx: oops }";
    std::string utf16 = "\xff\xfe";
    for (char c : latin1) {
        utf16 += {c, '\0'};
    }
    for (const std::string &text :
         {latin1, utf16, std::string("\ufeffText\u00a0{ id: t\r\ttext: 'café'\r\tx: oops }\n")}) {
        Loaded loaded(text);
        CHECK_READS(loaded, "t.text", "café");
        CHECK_TEXT(loaded.errors.c_str(), "a.qml:3:5: ReferenceError: oops is not defined\n");
    }
}

} // namespace

void run_language_tests() {
    RUN(names_resolve_through_item_ids_root_and_imports);
    RUN(a_binding_runs_only_for_what_it_last_read);
    RUN(handlers_hear_changes);
    RUN(anchors_and_text_place_themselves);
    RUN(a_script_ends_where_javascript_would_end_it);
    RUN(loops_are_reported_where_they_are);
    RUN(a_scripts_error_has_its_position_and_spares_the_rest);
    RUN(a_wrong_document_is_refused_with_the_cause);
    RUN(a_file_reads_the_same_however_it_was_saved);
}
