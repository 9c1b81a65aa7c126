// Makes items of a document, and runs its scripts in libtxiki.
#pragma once

#include "diagnostics.hpp"
#include "document.hpp"
#include "item.hpp"

namespace qml {

struct SceneOptions {
    std::string feed_url;
    uint32_t binding_timeout_ms = 500;
    // For handlers, modules and callbacks. It is longer, so that a handler outlives a binding that it sets off.
    uint32_t script_timeout_ms = 10000;
};

class Scene {
  public:
    // Throws a txiki::Error when no runtime can be made.
    Scene(SceneOptions options, Diagnostics::Sink on_error);
    ~Scene();

    // Call it once. Returns the root item, or null after an error that leaves nothing to show.
    quick_Item *load(const std::string &path);

    // Runs the Component.onCompleted handlers.
    void complete();

    const txiki::Runtime &runtime() const {
        return runtime_;
    }

    // An object that has each item under its id.
    const txiki::Value &ids() const {
        return ids_;
    }

  private:
    using Handler = std::function<void(const std::optional<quick_Point> &mouse)>;

    void import_script(const Import &import);
    quick_Item &create_item(const Element &element, quick_Item *parent);
    void define_function(quick_Item &item, const Member &member);
    void bind(quick_Item &item, const Member &member);
    void connect(quick_Item &item, const Member &member);
    Handler compile_handler(quick_Item &item, const Member &member);
    std::shared_ptr<txiki::Snippet> compile(const Span &source, TJSEvalForm form, size_t scope_count) const;
    txiki::Environment environment_of(const quick_Item &item, uint32_t timeout_ms) const;
    txiki::Value new_scope() const;

    SceneOptions options_;
    txiki::Runtime runtime_;
    Diagnostics diagnostics_;
    txiki::Value ids_;
    txiki::Value imports_;
    txiki::Value call_and_forget_;
    Document document_;
    std::vector<std::pair<std::unique_ptr<quick_Item>, const Element *>> items_; // the root first
    std::vector<Handler> completion_handlers_;
};

} // namespace qml
