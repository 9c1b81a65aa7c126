// The example's window, driven offscreen with real mouse events. With an argument, it saves a screenshot there.
#include "language.hpp"
#include "server.hpp"
#include "support/check.h"
#include "window.hpp"

#include <QFile>
#include <QGuiApplication>
#include <qtestmouse.h>
#include <qtestsupport_gui.h>

namespace {

constexpr int patience_ms = 30000;
const char *const document = "examples/qml-host/main.qml";
const QColor error_color(0x7f, 0x1d, 0x1d);
const char *screenshot_path = nullptr;

struct Demo {
    explicit Demo(int line_count = 12) : server(line_count, 60) {
        window.show();
        CHECK(QTest::qWaitForWindowExposed(&window, patience_ms));
    }

    std::string read(const std::string &expression) const {
        return evaluate(window.scene(), expression);
    }

    bool wait_for(const std::string &condition) const {
        return QTest::qWaitFor([&] { return read(condition) == "true"; }, patience_ms);
    }

    QPoint corner_of(const std::string &id) const {
        return {std::stoi(read(id + ".x")) + 10, std::stoi(read(id + ".y")) + 10};
    }

    void click(const std::string &id) {
        QTest::mouseClick(&window, Qt::LeftButton, {}, corner_of(id));
    }

    QPoint bottom_right() const {
        return {window.width() - 2, window.height() - 2};
    }

    QColor color_at(QPoint point) {
        return window.grabWindow().pixelColor(point);
    }

    qml::FeedServer server;
    std::string log;
    qml::Window window{document, {server.url()}, [this](const std::string &error) { log += error + "\n"; }};
};

// "main.qml:line:column: " and the source line, for the first place where the document has `text`.
std::pair<std::string, std::string> place_of(const QString &text) {
    QFile file(document);
    CHECK(file.open(QFile::ReadOnly));
    QString source = QString::fromUtf8(file.readAll());
    QStringList before = source.left(source.indexOf(text)).split('\n');
    return {QString("main.qml:%1:%2: ").arg(before.size()).arg(before.last().size() + 1).toStdString(),
            source.split('\n').at(before.size() - 1).toStdString()};
}

void the_document_is_drawn_and_follows_the_window() {
    Demo demo;
    CHECK_TEXT(qUtf8Printable(demo.window.title()), "qml-host, 760 × 440");
    CHECK(demo.color_at(demo.corner_of("fetchButton")) == QColor(0x25, 0x63, 0xeb));
    demo.window.resize(980, 500);
    CHECK(demo.wait_for("card.height == 396"));
    CHECK_TEXT(demo.read("[hangButton.x, hangButton.width, hangArea.width]").c_str(), "660,300,300");
    CHECK_TEXT(qUtf8Printable(demo.window.title()), "qml-host, 980 × 500");
    demo.read("window.width = 500, window.height = 300");
    CHECK(QTest::qWaitFor([&] { return demo.window.size() == QSize(500, 300); }, patience_ms));
    CHECK_TEXT(demo.log.c_str(), "");
}

void a_press_shows_and_a_release_outside_is_no_click() {
    Demo demo;
    QPoint button = demo.corner_of("errorButton");
    QTest::mouseMove(&demo.window, button);
    CHECK(demo.wait_for("errorArea.containsMouse"));
    QTest::mousePress(&demo.window, Qt::LeftButton, {}, button);
    CHECK(demo.color_at(button) == QColor(0x1f, 0x29, 0x33));
    QTest::mouseRelease(&demo.window, Qt::LeftButton, {}, demo.bottom_right());
    CHECK_TEXT(demo.read("[errorArea.pressed, window.broken]").c_str(), "false,false");
}

void a_click_streams_while_a_timer_draws_and_then_all_sleeps() {
    Demo demo;
    int frame_count = 0;
    QObject counter;
    QObject::connect(&demo.window, &QQuickWindow::frameSwapped, &counter, [&] { frame_count++; });
    demo.click("fetchButton");
    CHECK(demo.wait_for("window.busy && window.lines.length > 0 && window.lines.length < 12 && spinner.rotation > 0"));
    CHECK(demo.wait_for("!window.busy"));
    CHECK_TEXT(demo.read("[status.text, window.lines.at(-1)]").c_str(),
               "12 received,Line 12 of 12 from the loopback server");
    CHECK(frame_count > 3);
    CHECK_TEXT(demo.log.c_str(), "");

    QTest::qWait(300);
    int wait_count = 0;
    QObject::connect(QAbstractEventDispatcher::instance(), &QAbstractEventDispatcher::aboutToBlock, &counter,
                     [&] { wait_count++; });
    QEventLoop idle;
    QTimer end;
    QObject::connect(&end, &QTimer::timeout, &idle, &QEventLoop::quit);
    end.start(500);
    idle.exec();
    CHECK(wait_count > 0 && wait_count < 10);
}

void an_error_shows_with_its_line_and_the_window_closes_mid_download() {
    Demo demo(20);
    demo.click("fetchButton");
    demo.click("errorButton");
    auto [position, line] = place_of("Theme.labels");
    std::string shown = demo.window.errors().text().toStdString();
    CHECK_INT(shown.find(position + "TypeError: cannot read property 'broken' of undefined\n"), 0);
    CHECK_CONTAINS(shown.c_str(), line.c_str());
    CHECK(demo.color_at(demo.bottom_right()) == error_color);
    CHECK(demo.wait_for("window.lines.length >= 7"));
    if (screenshot_path) {
        CHECK(demo.window.grabWindow().save(screenshot_path));
    }
    QTest::mouseClick(&demo.window, Qt::LeftButton, {}, demo.bottom_right());
    CHECK(demo.color_at(demo.bottom_right()) != error_color);
}

void an_endless_binding_is_stopped_and_the_window_goes_on() {
    Demo demo;
    demo.click("fetchButton");
    demo.click("hangButton");
    auto [position, line] = place_of("while (stuck)");
    std::string shown = demo.window.errors().text().toStdString();
    CHECK_INT(shown.find(position.substr(0, position.find(':', 9) + 1)), 0);
    CHECK_CONTAINS(shown.c_str(), "TimeoutError");
    CHECK_CONTAINS(shown.c_str(), line.c_str());
    demo.log.clear();
    demo.click("hangButton");
    CHECK(demo.wait_for("!window.stuck && window.lines.length == 12"));
    CHECK_TEXT(demo.log.c_str(), "");
}

void a_document_that_cannot_be_read_shows_why() {
    qml::Window window("missing.qml", {}, [](const std::string &) {});
    CHECK(!window.is_loaded());
    CHECK_TEXT(qUtf8Printable(window.errors().text()), "cannot read missing.qml: No such file or directory");
}

} // namespace

int main(int argc, char **argv) {
    QGuiApplication application(argc, argv);
    screenshot_path = argc > 1 ? argv[1] : nullptr;
    RUN(the_document_is_drawn_and_follows_the_window);
    RUN(a_press_shows_and_a_release_outside_is_no_click);
    RUN(a_click_streams_while_a_timer_draws_and_then_all_sleeps);
    RUN(an_error_shows_with_its_line_and_the_window_closes_mid_download);
    RUN(an_endless_binding_is_stopped_and_the_window_goes_on);
    RUN(a_document_that_cannot_be_read_shows_why);
    run_language_tests();
    return check_finish();
}
