#include "window.hpp"

namespace qml {

Window::Window(const std::string &path, const SceneOptions &options, const Diagnostics::Sink &on_error)
    : errors_(contentItem()), scene_(options,
                                     [this, on_error](const std::string &text) {
                                         errors_.add(QString::fromStdString(text));
                                         on_error(text);
                                     }),
      loop_(scene_.runtime().raw()) {
    resize(640, 480);
    if (quick_Item *root = scene_.load(path)) {
        view_ = std::make_unique<ItemView>(*root, contentItem());
        follow(*root);
        scene_.complete();
    }
}

// The root item and the window have one size. Resizing by hand replaces the root's binding.
void Window::follow(quick_Item &root) {
    auto fit_window = [this] {
        if (view_->width() >= 1 && view_->height() >= 1) {
            resize(view_->size().toSize());
        }
    };
    fit_window();
    auto fit_root = [](Property<double> &size, double shown, int wanted) {
        if (qRound(shown) != wanted) {
            size.set(wanted);
        }
    };
    fit_root(root.width, view_->width(), width());
    fit_root(root.height, view_->height(), height());
    connect(this, &QWindow::widthChanged, view_.get(),
            [this, &root, fit_root](int wanted) { fit_root(root.width, view_->width(), wanted); });
    connect(this, &QWindow::heightChanged, view_.get(),
            [this, &root, fit_root](int wanted) { fit_root(root.height, view_->height(), wanted); });
    // Queued, so that a change of both sizes is made as one.
    connect(view_.get(), &QQuickItem::widthChanged, view_.get(), fit_window, Qt::QueuedConnection);
    connect(view_.get(), &QQuickItem::heightChanged, view_.get(), fit_window, Qt::QueuedConnection);

    if (auto *window = dynamic_cast<quick_Window *>(&root)) {
        auto copy_title = [this, window] { setTitle(QString::fromStdString(window->title.peek())); };
        copy_title();
        window->title.listen(copy_title);
    }
}

} // namespace qml
