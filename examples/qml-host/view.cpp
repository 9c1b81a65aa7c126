#include "view.hpp"

#include <QFontDatabase>
#include <QPainter>

namespace qml {
namespace {

// A painted item keeps an image of its own size.
constexpr double largest_size = 8192;
constexpr double panel_padding = 12;
constexpr qsizetype most_errors = 2;
constexpr qsizetype most_rows = 6;
constexpr qsizetype fewest_columns = 20;

QColor color_of(const Property<std::string> &color) {
    return QColor::fromString(QString::fromStdString(color.peek()));
}

QFont error_font() {
    QFont font = QFontDatabase::systemFont(QFontDatabase::FixedFont);
    font.setPixelSize(13);
    return font;
}

// Breaks the message into rows, and scrolls the source line so that the caret stays in sight.
QStringList fit_error(const QString &error, qsizetype columns) {
    QStringList lines = error.split('\n');
    bool has_caret = lines.size() == 3 && lines[2].endsWith('^');
    if (has_caret) {
        qsizetype gutter = lines[2].indexOf('|') + 2;
        qsizetype hidden = lines[2].size() > columns ? lines[2].size() - (columns + gutter) / 2 : 0;
        lines[1] = lines[1].remove(gutter, hidden).left(columns);
        lines[2] = lines[2].remove(gutter, hidden).left(columns);
    }
    QStringList rows;
    for (const QString &line : lines) {
        for (qsizetype start = 0; start < line.size() && start < most_rows * columns; start += columns) {
            rows.append(line.mid(start, columns));
        }
    }
    return rows;
}

} // namespace

ItemView::ItemView(quick_Item &item, QQuickItem *parent)
    : QQuickPaintedItem(parent), item_(item), area_(dynamic_cast<quick_MouseArea *>(&item)) {
    setAntialiasing(true);
    setFlag(ItemHasContents, !area_ && item.item_class != QUICK_ITEM_CLASS_ITEM);
    setAcceptedMouseButtons(area_ ? Qt::LeftButton : Qt::NoButton);
    setAcceptHoverEvents(area_ != nullptr);
    copy_properties();
    for (const auto &property : item.properties) {
        property.second->listen([this] { copy_properties(); });
    }
    for (quick_Item *child : item.children) {
        new ItemView(*child, this); // which Qt owns
    }
}

void ItemView::copy_properties() {
    setPosition({item_.x.peek(), item_.y.peek()});
    setSize({qBound(0.0, item_.width.peek(), largest_size), qBound(0.0, item_.height.peek(), largest_size)});
    setRotation(item_.rotation.peek());
    setOpacity(item_.opacity.peek());
    setVisible(item_.visible.peek());
    if (flags().testFlag(ItemHasContents)) {
        update();
    }
}

void ItemView::paint(QPainter *painter) {
    if (auto *rectangle = dynamic_cast<quick_Rectangle *>(&item_)) {
        painter->setPen(Qt::NoPen);
        painter->setBrush(color_of(rectangle->color));
        painter->drawRoundedRect(boundingRect(), rectangle->radius.peek(), rectangle->radius.peek());
    } else if (auto *label = dynamic_cast<quick_Text *>(&item_)) {
        painter->setPen(color_of(label->color));
        painter->setFont(label->font.to_qt());
        painter->drawText(boundingRect(), 0, QString::fromStdString(label->text.peek()));
    }
}

void ItemView::send(const char *handler, const QMouseEvent &event) {
    if (const auto &call = area_->handlers.at(handler)) {
        call({event.position().x(), event.position().y()});
    }
}

void ItemView::mousePressEvent(QMouseEvent *event) {
    area_->pressed.set(true);
    send("onPressed", *event);
}

void ItemView::mouseReleaseEvent(QMouseEvent *event) {
    area_->pressed.set(false);
    send("onReleased", *event);
    if (contains(event->position())) {
        send("onClicked", *event);
    }
}

void ItemView::mouseUngrabEvent() {
    area_->pressed.set(false);
}

void ItemView::hoverEnterEvent(QHoverEvent *) {
    area_->contains_mouse.set(true);
}

void ItemView::hoverLeaveEvent(QHoverEvent *) {
    area_->contains_mouse.set(false);
}

ErrorPanel::ErrorPanel(QQuickItem *parent) : QQuickPaintedItem(parent) {
    setZ(1);
    setFillColor(QColor(0x7f, 0x1d, 0x1d));
    setAcceptedMouseButtons(Qt::LeftButton);
    connect(parent, &QQuickItem::widthChanged, this, &ErrorPanel::place);
    connect(parent, &QQuickItem::heightChanged, this, &ErrorPanel::place);
    place();
}

void ErrorPanel::add(const QString &error) {
    QString shown = error.section('\n', 0, 2); // the message, the source line and the caret
    errors_.removeAll(shown);
    errors_.append(shown);
    errors_ = errors_.last(std::min(errors_.size(), most_errors));
    place();
}

void ErrorPanel::place() {
    QFontMetricsF metrics(error_font());
    auto columns = static_cast<qsizetype>((parentItem()->width() - 2 * panel_padding) / metrics.horizontalAdvance('m'));
    QStringList rows;
    for (QString error : errors_) {
        rows += fit_error(error.replace('\t', ' '), std::max(columns, fewest_columns));
    }
    fitted_ = rows.join('\n');
    double wanted = metrics.size(0, fitted_).height();
    setSize({parentItem()->width(), std::min(std::ceil(wanted) + 2 * panel_padding, parentItem()->height())});
    setY(parentItem()->height() - height());
    setVisible(!errors_.isEmpty());
    update();
}

void ErrorPanel::paint(QPainter *painter) {
    painter->setPen(Qt::white);
    painter->setFont(error_font());
    painter->drawText(boundingRect().adjusted(panel_padding, panel_padding, 0, 0), 0, fitted_);
}

void ErrorPanel::mousePressEvent(QMouseEvent *) {
    errors_.clear();
    place();
}

} // namespace qml
