// What Qt Quick draws.
#pragma once

#include "item.hpp"

#include <QQuickPaintedItem>

namespace qml {

// Shows an item and its children, follows their properties and gives them the mouse.
class ItemView : public QQuickPaintedItem {
  public:
    ItemView(quick_Item &item, QQuickItem *parent);
    void paint(QPainter *painter) override;

  protected:
    void mousePressEvent(QMouseEvent *event) override;
    void mouseReleaseEvent(QMouseEvent *event) override;
    void mouseUngrabEvent() override;
    void hoverEnterEvent(QHoverEvent *event) override;
    void hoverLeaveEvent(QHoverEvent *event) override;

  private:
    void copy_properties();
    void send(const char *handler, const QMouseEvent &event);

    quick_Item &item_;
    quick_MouseArea *area_; // the same item, or null
};

// The latest errors, along the bottom of the window. A click dismisses them.
class ErrorPanel : public QQuickPaintedItem {
  public:
    explicit ErrorPanel(QQuickItem *parent);
    void add(const QString &error);
    void paint(QPainter *painter) override;

    QString text() const {
        return errors_.join('\n');
    }

  protected:
    void mousePressEvent(QMouseEvent *event) override;

  private:
    void place();

    QStringList errors_;
    QString fitted_; // to the panel's width
};

} // namespace qml
