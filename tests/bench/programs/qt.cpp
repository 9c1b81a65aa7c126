// bench_qt WORKLOAD COUNT: the embedding workloads on Qt's QJSEngine.
#include "bench.h"

#include <QCoreApplication>
#include <QJSEngine>

class Host : public QObject {
    Q_OBJECT
  public:
    Q_INVOKABLE int add(int first, int second) {
        return first + second;
    }
};

static void new_runtimes(int count) {
    for (int i = 0; i < count; i++) {
        QJSEngine engine;
        require(engine.evaluate("1+1").toInt() == 2, "2");
    }
}

static void snippets(int count) {
    QJSEngine engine;
    engine.evaluate("var width = 20, margin = 2");
    const QString snippet = "width * 2 + margin";
    const QString filename = "main.qml";
    for (int i = 0; i < count; i++) {
        require(engine.evaluate(snippet, filename, 4200).toInt() == 42, "the snippet's value");
    }
}

static void calls(int count) {
    QJSEngine engine;
    QJSValue loop = engine.evaluate("(({ add }, calls) => {"
                                    "  let total = 0;"
                                    "  for (let i = 0; i < calls; i++) total = add(total, 1);"
                                    "  return total;"
                                    "})");
    require(loop.call({engine.newQObject(new Host), count}).toInt() == count, "the sum");
}

int main(int argc, char **argv) {
    QCoreApplication application(argc, argv);
    const QMap<QString, void (*)(int)> workloads = {
        {"new-runtimes", new_runtimes}, {"snippets", snippets}, {"calls", calls}};
    require(argc == 3 && workloads.contains(argv[1]), "a workload's name and a count");
    int count = to_count(argv[2]);
    double start = processor_seconds();
    workloads[argv[1]](count);
    printf("{\"seconds\": %g}\n", (processor_seconds() - start) / count);
}

#include "qt.moc"
