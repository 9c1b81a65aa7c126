// A window that shows one document, with its runtime on Qt's event loop.
#pragma once

#include "scene.hpp"
#include "view.hpp"

#include <txiki/qt.hpp>

#include <QQuickWindow>

namespace qml {

class Window : public QQuickWindow {
  public:
    // Each error is shown in the window, and also given to `on_error`.
    Window(const std::string &path, const SceneOptions &options, const Diagnostics::Sink &on_error);

    // False when the document could not be read. The window then shows only the error.
    bool is_loaded() const {
        return view_ != nullptr;
    }

    const Scene &scene() const {
        return scene_;
    }

    const ErrorPanel &errors() const {
        return errors_;
    }

  private:
    void follow(quick_Item &root);

    // Members go in reverse order: the views before their items, and the loop before its runtime.
    ErrorPanel errors_;
    Scene scene_;
    txiki::QtLoop loop_;
    std::unique_ptr<ItemView> view_;
};

} // namespace qml
