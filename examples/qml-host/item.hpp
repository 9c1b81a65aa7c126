// The native side of the types in quick.idl.ts, under the names that the generated header gives them.
#pragma once

#include "property.hpp"
#include "quick.h"

#include <txiki.hpp>

class QFont;

struct quick_Anchors {
    explicit quick_Anchors(quick_Item &item) : item(item) {
    }

    // Binds the item's geometry to the anchor that is set.
    void apply();

    quick_Item &item;
    qml::Property<quick_Item *> fill, center_in;
    qml::Property<double> margins;
    std::vector<qml::PropertyBase *> bound;
};

struct quick_Font {
    QFont to_qt() const;
    double width_of(const std::string &text);
    double height_of(const std::string &text);

    qml::Property<uint16_t> pixel_size{15};
    qml::Property<bool> bold;
};

struct quick_Item {
    struct IsSame {
        bool operator()(const txiki::Value &first, const txiki::Value &second) const {
            return first.is_same(second);
        }
    };
    using ScriptProperty = qml::Property<txiki::Value, IsSame>;

    // The item that a document calls `type`, or null. `on_fault` serves the bindings that it makes for itself.
    static std::unique_ptr<quick_Item> create(const std::string &type, const qml::FaultHandler &on_fault);

    explicit quick_Item(quick_ItemClass item_class);
    virtual ~quick_Item() = default;

    quick_ItemClass item_class;
    quick_Item *parent = nullptr;
    std::vector<quick_Item *> children;
    qml::Property<double> x, y, width, height, rotation;
    qml::Property<double> opacity{1};
    qml::Property<bool> visible{true};
    quick_Anchors anchors{*this};
    qml::FaultHandler on_fault;

    txiki::Value object; // what scripts see
    std::vector<std::unique_ptr<ScriptProperty>> declared;
    std::map<std::string, qml::PropertyBase *> properties; // all of them, by the name that a document uses
};

struct quick_Rectangle : quick_Item {
    explicit quick_Rectangle(quick_ItemClass item_class = QUICK_ITEM_CLASS_RECTANGLE);

    qml::Property<std::string> color{"white"};
    qml::Property<double> radius;
};

struct quick_Window : quick_Rectangle {
    quick_Window();

    qml::Property<std::string> title;
};

struct quick_Text : quick_Item {
    explicit quick_Text(const qml::FaultHandler &on_fault);

    qml::Property<std::string> text;
    qml::Property<std::string> color{"black"};
    quick_Font font;
};

struct quick_MouseArea : quick_Item {
    quick_MouseArea();

    qml::Property<bool> pressed, contains_mouse;
    // By the name of the handler. Those that the document leaves out are empty.
    std::map<std::string, std::function<void(quick_Point mouse)>> handlers;
};

namespace qml {

bool is_color(const std::string &name);

} // namespace qml
