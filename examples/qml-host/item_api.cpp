// The functions that quick.idl.ts asks for. The generated glue has checked the type of each argument.
#include "item.hpp"

#include <cmath>

namespace {

template <typename T> T read(TJSCall *, qml::Property<T> &property) {
    return property.get();
}

TJSString read(TJSCall *, qml::Property<std::string> &property) {
    const std::string &text = property.get();
    return {text.data(), text.size()};
}

template <typename T> void write(TJSCall *, qml::Property<T> &property, T value) {
    property.set(value);
}

void write(TJSCall *call, qml::Property<double> &property, double value) {
    if (!std::isfinite(value)) {
        TJS_Fail(call, "RangeError", nullptr, "expected a finite number, got %s",
                 std::isnan(value) ? "NaN" : "infinity");
        return;
    }
    property.set(value);
}

void write(TJSCall *, qml::Property<std::string> &property, TJSString value) {
    property.set({value.data, value.length});
}

void write_color(TJSCall *call, qml::Property<std::string> &property, TJSString value) {
    if (!qml::is_color({value.data, value.length})) {
        TJS_Fail(call, "RangeError", nullptr, "\"%s\" is not a colour", value.data);
        return;
    }
    write(call, property, value);
}

void write_anchor(TJSCall *call, quick_Anchors &anchors, qml::Property<quick_Item *> &anchor, quick_Item *target) {
    const quick_Item &item = anchors.item;
    if (target && (target == &item || (target != item.parent && target->parent != item.parent))) {
        TJS_Fail(call, "RangeError", nullptr, "an item can be anchored only to its parent or to a sibling");
        return;
    }
    anchor.set(target);
    anchors.apply();
    for (qml::PropertyBase *property : std::vector(anchors.bound)) {
        property->settle();
    }
}

} // namespace

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types
#define GETTER(Class, Type, name)                                                                                      \
    Type quick_##Class##_get_##name(TJSCall *call, quick_##Class *self) {                                              \
        return read(call, self->name);                                                                                 \
    }
#define PROPERTY(Class, Type, name, writer)                                                                            \
    GETTER(Class, Type, name)                                                                                          \
    void quick_##Class##_set_##name(TJSCall *call, quick_##Class *self, Type value) {                                  \
        writer(call, self->name, value);                                                                               \
    }
// NOLINTEND(bugprone-macro-parentheses)

PROPERTY(Item, double, x, write)
PROPERTY(Item, double, y, write)
PROPERTY(Item, double, width, write)
PROPERTY(Item, double, height, write)
PROPERTY(Item, double, opacity, write)
PROPERTY(Item, double, rotation, write)
PROPERTY(Item, bool, visible, write)
PROPERTY(Rectangle, TJSString, color, write_color)
PROPERTY(Rectangle, double, radius, write)
PROPERTY(Window, TJSString, title, write)
PROPERTY(Text, TJSString, text, write)
PROPERTY(Text, TJSString, color, write_color)
PROPERTY(Font, uint16_t, pixel_size, write)
PROPERTY(Font, bool, bold, write)
PROPERTY(Anchors, double, margins, write)
GETTER(Anchors, quick_Item *, fill)
GETTER(Anchors, quick_Item *, center_in)
GETTER(MouseArea, bool, pressed)
GETTER(MouseArea, bool, contains_mouse)

void quick_Anchors_set_fill(TJSCall *call, quick_Anchors *self, quick_Item *value) {
    write_anchor(call, *self, self->fill, value);
}

void quick_Anchors_set_center_in(TJSCall *call, quick_Anchors *self, quick_Item *value) {
    write_anchor(call, *self, self->center_in, value);
}

void quick_Anchors_clear(TJSCall *, quick_Anchors *self) {
    self->fill.set(nullptr);
    self->center_in.set(nullptr);
    self->apply();
}

quick_ItemClass quick_Item_class_of(quick_Item *self) {
    return self->item_class;
}

quick_Item *quick_Item_get_parent(TJSCall *, quick_Item *self) {
    return self->parent;
}

quick_ItemArray quick_Item_get_children(TJSCall *, quick_Item *self) {
    return {self->children.data(), self->children.size()};
}

quick_Anchors *quick_Item_get_anchors(TJSCall *, quick_Item *self) {
    return &self->anchors;
}

bool quick_Item_contains(TJSCall *, quick_Item *self, quick_Point point) {
    return point.x >= 0 && point.y >= 0 && point.x < self->width.get() && point.y < self->height.get();
}

quick_Font *quick_Text_get_font(TJSCall *, quick_Text *self) {
    return &self->font;
}

double quick_Font_measure(TJSCall *, quick_Font *self, TJSString text) {
    return self->width_of({text.data, text.length});
}

TJSString quick_get_feed_url(TJSCall *call) {
    return TJS_String(static_cast<const std::string *>(TJS_GetModuleData(call))->c_str());
}
