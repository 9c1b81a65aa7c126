// <txiki/qt.hpp>, on each of Qt's two event dispatchers.
#include "support/check.h"

#include <txiki.hpp>
#include <txiki/qt.hpp>

#include <QCoreApplication>
#include <thread>

namespace {

// Scripts get quit(), and dialog(), which runs a loop of its own until the next quit().
struct Host {
    Host() {
        define("quit", [this] { current->quit(); });
        define("dialog", [this] { run_loop(); });
    }

    void define(const char *name, const std::function<void()> &action) const {
        auto call = [action](const auto &) {
            action();
            return txiki::Value();
        };
        runtime.global().set(name, runtime.function(name, 0, call).value()).value();
    }

    void run_loop() {
        QEventLoop loop;
        QEventLoop *outer = std::exchange(current, &loop);
        loop.exec();
        current = outer;
    }

    std::string run(const char *script) {
        runtime.eval("var seen = []").value();
        runtime.eval(script).value();
        run_loop();
        return runtime.eval("seen.join()")->to_string().value();
    }

    txiki::Runtime runtime = txiki::Runtime::create().value();
    txiki::QtLoop adapter{runtime.raw()};
    QEventLoop *current = nullptr;
};

void jobs_and_timers_run_in_order() {
    Host host;
    CHECK(host.adapter.is_valid());
    CHECK_TEXT(host.run("setTimeout(() => { seen.push('late'); quit() }, 30); setTimeout(() => seen.push('soon'));"
                        "Promise.resolve().then(() => seen.push('job'))")
                   .c_str(),
               "job,soon,late");
}

void it_sleeps_until_another_thread_posts() {
    Host host;
    int wait_count = 0;
    QObject counter;
    QObject::connect(QAbstractEventDispatcher::instance(), &QAbstractEventDispatcher::aboutToBlock, &counter,
                     [&] { wait_count++; });
    std::thread poster([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(300));
        host.runtime.post([&] { host.runtime.eval("seen.push('posted'); quit()").value(); });
    });
    CHECK_TEXT(host.run("setTimeout(quit, 1e6)").c_str(), "posted");
    poster.join();
    CHECK(wait_count > 0 && wait_count < 10);
}

void timers_go_on_under_a_dialog() {
    Host host;
    CHECK_TEXT(host.run("setTimeout(() => { setTimeout(() => { seen.push('inside'); quit() }, 10);"
                        "dialog(); seen.push('after'); quit() })")
                   .c_str(),
               "inside,after");
}

void jobs_of_a_raw_call_run() {
    Host host;
    QTimer later;
    later.setSingleShot(true);
    later.start(20);
    QObject::connect(&later, &QTimer::timeout, [&] {
        txiki::Value start = host.runtime.global().get("start").value();
        host.runtime.adopt(JS_Call(host.runtime.context(), start.raw(), JS_UNDEFINED, 0, nullptr)).value();
    });
    CHECK_TEXT(host.run("async function start() { await 0; seen.push('job'); quit() }").c_str(), "job");
}

void a_busy_script_leaves_room_for_timers_and_events() {
    Host host;
    int tick_count = 0;
    QTimer ticker;
    auto count_tick = [&] {
        if (++tick_count == 5) {
            host.runtime.eval("seen.push('event'); quit()").value();
        }
    };
    // Queued, so that each tick takes both a timer and a posted event.
    QObject::connect(&ticker, &QTimer::timeout, &ticker, count_tick, Qt::QueuedConnection);
    ticker.start(1);
    CHECK_TEXT(host.run("for (const i of [1, 2, 3]) setInterval(() => {"
                        "  for (const end = Date.now() + 7; Date.now() < end;); })")
                   .c_str(),
               "event");
}

} // namespace

int main(int argc, char **argv) {
    for (const char *without_glib : {"", "1"}) {
        qputenv("QT_NO_GLIB", without_glib);
        QCoreApplication application(argc, argv);
        RUN(jobs_and_timers_run_in_order);
        RUN(it_sleeps_until_another_thread_posts);
        RUN(timers_go_on_under_a_dialog);
        RUN(jobs_of_a_raw_call_run);
        RUN(a_busy_script_leaves_room_for_timers_and_events);
    }
    return check_finish();
}
