/* Runs a runtime on Qt 6's event loop. Needs Qt Core, and no moc. */
#ifndef TXIKI_QT_HPP
#define TXIKI_QT_HPP

#include <txiki.h>

#include <QAbstractEventDispatcher>
#include <QSocketNotifier>
#include <QTimer>

namespace txiki {

/*
 * While it exists, the event loop of the thread that made it does the runtime's work, and sleeps when there is none.
 * Make it after the QCoreApplication, and destroy it before the runtime, but not from one of the runtime's callbacks.
 * Set an uncaught-error callback, or such errors wait for TJS_TakeError().
 */
class QtLoop {
  public:
    explicit QtLoop(TJSRuntime *runtime) : runtime_(runtime), notifier_(TJS_GetPollFd(runtime), QSocketNotifier::Read) {
        timer_.setSingleShot(true);
        timer_.setTimerType(Qt::PreciseTimer);
        QObject::connect(&notifier_, &QSocketNotifier::activated, &timer_, [this] { poll(); });
        QObject::connect(&timer_, &QTimer::timeout, &timer_, [this] { poll(); });
        /* This sees the jobs that a raw JS_Call() queued, and keeps timers going under a script's modal dialog. */
        QObject::connect(QAbstractEventDispatcher::instance(), &QAbstractEventDispatcher::aboutToBlock, &timer_,
                         [this] { schedule(); });
        schedule();
    }

    /* False when the process had no descriptor left for the runtime's loop. */
    bool is_valid() const {
        return notifier_.isValid();
    }

  private:
    void poll() {
        TJS_Poll(runtime_);
        schedule();
    }

    void schedule() {
        int timeout = TJS_GetPollTimeout(runtime_);
        if (timeout < 0) {
            timer_.stop();
        } else if (!timer_.isActive() || timer_.remainingTime() > timeout) {
            timer_.start(timeout);
        }
    }

    TJSRuntime *runtime_;
    QSocketNotifier notifier_;
    QTimer timer_;
};

} // namespace txiki

#endif
