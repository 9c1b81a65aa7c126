// The properties that a document adds to an item, as in `property int count`.
#pragma once

#include "document.hpp"
#include "item.hpp"

namespace qml {

// Gives the item's object an accessor, whose setter checks the declared type. Throws a DocumentError.
void declare_property(const txiki::Runtime &runtime, quick_Item &item, const Declaration &declaration);

// Throws a DocumentError if `object` has something of that name already.
void check_is_free(const txiki::Runtime &runtime, const txiki::Value &object, const Span &name);

} // namespace qml
