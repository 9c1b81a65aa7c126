#include "scene.hpp"

#include "declared_property.hpp"

#include <cctype>
#include <set>

namespace qml {
namespace {

using txiki::Result;
using txiki::Value;

constexpr size_t scopes_of_binding = 4;

txiki::Runtime create_runtime(const SceneOptions &scene_options) {
    TJSRunOptions options = {};
    options.version = TJS_RUN_OPTIONS_VERSION;
    options.allow = TJS_ALLOW_READ | TJS_ALLOW_NET;
    options.timeout_ms = scene_options.script_timeout_ms;
    return txiki::Runtime::create(options).value();
}

bool is_handler(const std::string &name) {
    return name == "Component.onCompleted" ||
           (name.size() > 2 && name.compare(0, 2, "on") == 0 && name[2] >= 'A' && name[2] <= 'Z');
}

// "width" for "onWidthChanged", and "" for a name of another shape.
std::string watched_by(const std::string &handler) {
    size_t suffix = handler.rfind("Changed");
    if (suffix == std::string::npos || suffix < 3 || handler.substr(suffix) != "Changed") {
        return "";
    }
    return static_cast<char>(std::tolower(handler[2])) + handler.substr(3, suffix - 3);
}

// Stores as a script would, so that the generated glue checks the value. `name` may be a group's, as `font.bold` is.
Result<> store(const Value &object, const std::string &name, const Value &value) {
    size_t dot = name.find('.');
    if (dot == std::string::npos) {
        return object.set(name, value);
    }
    Result<Value> group = object.get(name.substr(0, dot));
    return group ? group->set(name.substr(dot + 1), value) : group.error();
}

void check_no_member_repeats(const Element &element) {
    std::set<std::string> names;
    for (const Member &member : element.members) {
        if (!names.insert(member.name.text).second) {
            throw DocumentError(member.name.position, "'" + member.name.text + "' is set twice");
        }
    }
}

} // namespace

Scene::Scene(SceneOptions options, Diagnostics::Sink on_error)
    : options_(std::move(options)), runtime_(create_runtime(options_)),
      diagnostics_(runtime_.raw(), std::move(on_error)), ids_(new_scope()), imports_(new_scope()) {
    TJS_SetLogCallback(runtime_.raw(), TJS_LogToStdio, nullptr);
    runtime_.on_uncaught_error([this](const txiki::Error &error) { diagnostics_.report(error); });
    if (quick_register(runtime_.raw(), &options_.feed_url) < 0) {
        throw txiki::Error::take(runtime_.raw());
    }
    // A deadline also covers a promise that is returned, and an async handler may take as long as it likes.
    call_and_forget_ = runtime_.eval("(handler, mouse) => { handler(mouse); }", {"<host>"}).value();
}

Scene::~Scene() {
    runtime_.on_uncaught_error(nullptr);
    for (const auto &entry : items_) {
        quick_Item_invalidate(runtime_.raw(), entry.first.get());
    }
}

Value Scene::new_scope() const {
    return runtime_.adopt(JS_NewObjectProto(runtime_.context(), JS_NULL)).value();
}

txiki::Environment Scene::environment_of(const quick_Item &item, uint32_t timeout_ms) const {
    return {{item.object, ids_, items_.front().first->object, imports_}, item.object, timeout_ms};
}

// Null after a syntax error, which costs the document only that script.
std::shared_ptr<txiki::Snippet> Scene::compile(const Span &source, TJSEvalForm form, size_t scope_count) const {
    txiki::Origin origin = {diagnostics_.path(), source.position.line, source.position.column, form,
                            JS_EVAL_FLAG_STRICT};
    Result<txiki::Snippet> snippet = runtime_.compile(source.text, origin, scope_count);
    if (!snippet) {
        diagnostics_.report(snippet.error(), source.position);
        return nullptr;
    }
    return std::make_shared<txiki::Snippet>(std::move(snippet).value());
}

void Scene::import_script(const Import &import) {
    check_is_free(runtime_, imports_, import.name);
    const std::string &specifier = import.specifier.text;
    const std::string &path = diagnostics_.path();
    bool is_relative = specifier.find(':') == std::string::npos && specifier.rfind('/', 0) != 0;
    std::string location = is_relative ? path.substr(0, path.rfind('/') + 1) + specifier : specifier;
    try {
        Value exports = runtime_.await(runtime_.import_module(location).value(), options_.script_timeout_ms).value();
        imports_.set(import.name.text, exports).value();
    } catch (const txiki::Error &error) {
        diagnostics_.report(error, import.specifier.position);
    }
}

quick_Item &Scene::create_item(const Element &element, quick_Item *parent) {
    std::unique_ptr<quick_Item> made = quick_Item::create(element.type.text, diagnostics_.fault_handler(element.type));
    if (!made) {
        throw DocumentError(element.type.position,
                            "'" + element.type.text + "' is not one of Window, Item, Rectangle, Text and MouseArea");
    }
    if (parent && made->item_class == QUICK_ITEM_CLASS_WINDOW) {
        throw DocumentError(element.type.position, "only the root item can be a Window");
    }
    quick_Item &item = *items_.emplace_back(std::move(made), &element).first;
    item.parent = parent;
    item.object = runtime_.adopt(quick_Item_wrap(runtime_.raw(), &item)).value();
    if (!element.id.text.empty()) {
        check_is_free(runtime_, ids_, element.id);
        ids_.set(element.id.text, item.object).value();
    }
    check_no_member_repeats(element);
    for (const Declaration &declaration : element.declarations) {
        declare_property(runtime_, item, declaration);
    }
    for (const Member &function : element.functions) {
        define_function(item, function);
    }
    for (const Member &member : element.members) {
        if (!is_handler(member.name.text)) {
            bind(item, member);
        }
    }
    for (const Element &child : element.children) {
        item.children.push_back(&create_item(child, &item));
    }
    return item;
}

void Scene::define_function(quick_Item &item, const Member &member) {
    check_is_free(runtime_, item.object, member.name);
    if (auto snippet = compile(member.script.source, TJS_FORM_EXPRESSION, scopes_of_binding)) {
        item.object.set(member.name.text, snippet->run(environment_of(item, 0)).value()).value();
    }
}

void Scene::bind(quick_Item &item, const Member &member) {
    auto property = item.properties.find(member.name.text);
    if (property == item.properties.end()) {
        throw DocumentError(member.name.position, "there is no property '" + member.name.text + "' here");
    }
    TJSEvalForm form = member.script.form == ScriptForm::block ? TJS_FORM_BODY : TJS_FORM_EXPRESSION;
    std::shared_ptr<txiki::Snippet> snippet = compile(member.script.source, form, scopes_of_binding);
    if (!snippet) {
        return;
    }
    auto evaluate = [this, &item, &member, snippet]() -> std::function<void()> {
        Result<Value> value = snippet->run(environment_of(item, options_.binding_timeout_ms));
        return [this, &item, &member, value] {
            Result<> stored = value ? store(item.object, member.name.text, value.value()) : value.error();
            if (!stored) {
                diagnostics_.report(stored.error(), member.script.source.position);
            }
        };
    };
    property->second->bind(evaluate, diagnostics_.fault_handler(member.name));
}

Scene::Handler Scene::compile_handler(quick_Item &item, const Member &member) {
    bool is_function = member.script.form == ScriptForm::function;
    std::shared_ptr<txiki::Snippet> snippet =
        compile(member.script.source, is_function ? TJS_FORM_EXPRESSION : TJS_FORM_BODY, scopes_of_binding + 1);
    return [this, &item, &member, snippet, is_function](const std::optional<quick_Point> &point) {
        if (!snippet) {
            return;
        }
        try {
            txiki::Environment environment = environment_of(item, 0);
            Value parameters = *environment.scopes.insert(environment.scopes.begin(), new_scope());
            Value mouse;
            if (point) {
                mouse = runtime_.adopt(JS_NewObject(runtime_.context())).value();
                mouse.set("x", runtime_.number(point->x)).value();
                mouse.set("y", runtime_.number(point->y)).value();
                parameters.set("mouse", mouse).value();
            }
            Value result = snippet->run(environment).value();
            if (is_function) {
                call_and_forget_.call({result, mouse}).value();
            }
        } catch (const txiki::Error &error) {
            diagnostics_.report(error, member.script.source.position);
        }
    };
}

void Scene::connect(quick_Item &item, const Member &member) {
    const std::string &name = member.name.text;
    Handler handler = compile_handler(item, member);
    auto watched = item.properties.find(watched_by(name));
    auto *area = dynamic_cast<quick_MouseArea *>(&item);
    if (name == "Component.onCompleted") {
        completion_handlers_.push_back(handler);
    } else if (watched != item.properties.end()) {
        watched->second->listen([handler] { handler({}); }, diagnostics_.fault_handler(member.name));
    } else if (area && area->handlers.count(name) > 0) {
        area->handlers[name] = handler;
    } else {
        throw DocumentError(member.name.position, "there is no signal for '" + name + "' here");
    }
}

quick_Item *Scene::load(const std::string &path) {
    try {
        document_ = parse_document(diagnostics_.open(path));
        for (const Import &import : document_.imports) {
            import_script(import);
        }
        quick_Item &root = create_item(document_.root, nullptr);
        // Anchors go first, because they replace the bindings of the geometry.
        for (const auto &entry : items_) {
            entry.first->anchors.fill.settle();
            entry.first->anchors.center_in.settle();
        }
        for (const auto &entry : items_) {
            for (const auto &property : entry.first->properties) {
                property.second->settle();
            }
        }
        // Handlers go last, because a property's first value is no change.
        for (const auto &[item, element] : items_) {
            for (const Member &member : element->members) {
                if (is_handler(member.name.text)) {
                    connect(*item, member);
                }
            }
        }
        return &root;
    } catch (const DocumentError &error) {
        diagnostics_.report(error);
    } catch (const txiki::Error &error) {
        diagnostics_.report(error);
    }
    return nullptr;
}

void Scene::complete() {
    for (const Handler &handler : std::exchange(completion_handlers_, {})) {
        handler({});
    }
}

} // namespace qml
