#include "declared_property.hpp"

namespace qml {
namespace {

using txiki::Error;
using txiki::Result;
using txiki::Value;

Value default_of(const txiki::Runtime &runtime, const Span &type) {
    if (type.text == "int" || type.text == "real") {
        return runtime.number(0);
    }
    if (type.text == "bool") {
        return runtime.boolean(false);
    }
    if (type.text == "string") {
        return runtime.string("").value();
    }
    if (type.text != "var") {
        throw DocumentError(type.position,
                            "'" + type.text + "' is not one of the types int, real, bool, string and var");
    }
    return {};
}

Result<Value> convert(const txiki::Runtime &runtime, const std::string &type, const Value &value) {
    if ((type == "int" || type == "real") && !JS_IsNumber(value.raw())) {
        return Error::plain("the property takes a number", "TypeError");
    }
    if (type == "bool" && !JS_IsBool(value.raw())) {
        return Error::plain("the property takes a boolean", "TypeError");
    }
    if (type == "string" && !JS_IsString(value.raw())) {
        return Error::plain("the property takes a string", "TypeError");
    }
    int32_t whole = 0;
    return type == "int" && JS_ToInt32(runtime.context(), &whole, value.raw()) == 0 ? runtime.number(whole) : value;
}

} // namespace

void check_is_free(const txiki::Runtime &runtime, const Value &object, const Span &name) {
    JSAtom atom = JS_NewAtom(runtime.context(), name.text.c_str());
    bool is_taken = JS_HasProperty(runtime.context(), object.raw(), atom) > 0;
    JS_FreeAtom(runtime.context(), atom);
    if (is_taken) {
        throw DocumentError(name.position, "the name '" + name.text + "' is taken");
    }
}

void declare_property(const txiki::Runtime &runtime, quick_Item &item, const Declaration &declaration) {
    const std::string &name = declaration.name.text;
    check_is_free(runtime, item.object, declaration.name);
    item.declared.push_back(std::make_unique<quick_Item::ScriptProperty>(default_of(runtime, declaration.type)));
    quick_Item::ScriptProperty &property = *item.declared.back();
    item.properties[name] = &property;

    auto get = [&property](const std::vector<Value> &) { return property.get(); };
    auto set = [&runtime, &property, declaration](const std::vector<Value> &arguments) -> Result<Value> {
        if (declaration.is_readonly && !property.is_storing()) {
            return Error::plain("the property is read-only", "TypeError");
        }
        property.set(convert(runtime, declaration.type.text, arguments[0]).value());
        return Value();
    };
    Value getter = runtime.function(name, 0, get).value();
    Value setter = runtime.function(name, 1, set).value();
    JSAtom atom = JS_NewAtom(runtime.context(), name.c_str());
    int status = JS_DefinePropertyGetSet(runtime.context(), item.object.raw(), atom, getter.release(), setter.release(),
                                         JS_PROP_ENUMERABLE | JS_PROP_THROW);
    JS_FreeAtom(runtime.context(), atom);
    if (status < 0) {
        throw Error::take(runtime.raw());
    }
}

} // namespace qml
