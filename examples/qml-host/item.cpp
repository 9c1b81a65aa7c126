#include "item.hpp"

#include <QColor>
#include <QFontMetricsF>

using Coordinate = qml::Property<double> quick_Item::*;

// Where `target` starts, as the parent of `item` counts it.
static double start_of(quick_Item *target, const quick_Item &item, Coordinate start) {
    return target == item.parent ? 0 : (target->*start).get();
}

void quick_Anchors::apply() {
    for (qml::PropertyBase *property : std::exchange(bound, {})) {
        property->unbind();
    }
    auto follow = [this](Coordinate coordinate, std::function<double()> compute) {
        (item.*coordinate).follow(std::move(compute), item.on_fault);
        bound.push_back(&(item.*coordinate));
    };
    auto anchor_axis = [&](Coordinate start, Coordinate size) {
        if (quick_Item *target = fill.peek()) {
            follow(start, [this, target, start] { return start_of(target, item, start) + margins.get(); });
            follow(size, [this, target, size] { return (target->*size).get() - 2 * margins.get(); });
        } else if (quick_Item *middle = center_in.peek()) {
            follow(start, [this, middle, start, size] {
                return start_of(middle, item, start) + ((middle->*size).get() - (item.*size).get()) / 2;
            });
        }
    };
    anchor_axis(&quick_Item::x, &quick_Item::width);
    anchor_axis(&quick_Item::y, &quick_Item::height);
}

QFont quick_Font::to_qt() const {
    QFont font;
    font.setPixelSize(std::max<int>(pixel_size.peek(), 1));
    font.setBold(bold.peek());
    return font;
}

static QSizeF size_of(quick_Font &font, const std::string &text) {
    font.pixel_size.get();
    font.bold.get();
    return QFontMetricsF(font.to_qt()).size(0, QString::fromStdString(text));
}

double quick_Font::width_of(const std::string &text) {
    return std::ceil(size_of(*this, text).width());
}

double quick_Font::height_of(const std::string &text) {
    return std::ceil(size_of(*this, text).height());
}

quick_Item::quick_Item(quick_ItemClass item_class) : item_class(item_class) {
    properties = {{"x", &x}, {"y", &y}, {"width", &width}, {"height", &height}};
    properties.insert({{"rotation", &rotation}, {"opacity", &opacity}, {"visible", &visible}});
    properties.insert({{"anchors.fill", &anchors.fill},
                       {"anchors.centerIn", &anchors.center_in},
                       {"anchors.margins", &anchors.margins}});
}

quick_Rectangle::quick_Rectangle(quick_ItemClass item_class) : quick_Item(item_class) {
    properties.insert({{"color", &color}, {"radius", &radius}});
}

quick_Window::quick_Window() : quick_Rectangle(QUICK_ITEM_CLASS_WINDOW) {
    properties.emplace("title", &title);
    width.set(640);
    height.set(480);
}

quick_Text::quick_Text(const qml::FaultHandler &on_fault) : quick_Item(QUICK_ITEM_CLASS_TEXT) {
    properties.insert(
        {{"text", &text}, {"color", &color}, {"font.pixelSize", &font.pixel_size}, {"font.bold", &font.bold}});
    width.follow([this] { return font.width_of(text.get()); }, on_fault);
    height.follow([this] { return font.height_of(text.get()); }, on_fault);
}

quick_MouseArea::quick_MouseArea() : quick_Item(QUICK_ITEM_CLASS_MOUSE_AREA) {
    properties.insert({{"pressed", &pressed}, {"containsMouse", &contains_mouse}});
    handlers = {{"onPressed", nullptr}, {"onReleased", nullptr}, {"onClicked", nullptr}};
}

std::unique_ptr<quick_Item> quick_Item::create(const std::string &type, const qml::FaultHandler &on_fault) {
    std::unique_ptr<quick_Item> item;
    if (type == "Item") {
        item = std::make_unique<quick_Item>(QUICK_ITEM_CLASS_ITEM);
    } else if (type == "Rectangle") {
        item = std::make_unique<quick_Rectangle>();
    } else if (type == "Window") {
        item = std::make_unique<quick_Window>();
    } else if (type == "Text") {
        item = std::make_unique<quick_Text>(on_fault);
    } else if (type == "MouseArea") {
        item = std::make_unique<quick_MouseArea>();
    } else {
        return nullptr;
    }
    item->on_fault = on_fault;
    return item;
}

bool qml::is_color(const std::string &name) {
    return QColor::isValidColorName(QString::fromStdString(name));
}
