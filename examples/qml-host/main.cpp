// Shows a QML-style document in Qt Quick, with libtxiki running its scripts.
#include "server.hpp"
#include "window.hpp"

#include <QGuiApplication>

int main(int argc, char **argv) try {
    QGuiApplication application(argc, argv);
    bool only_checks = argc == 3 && std::string_view(argv[1]) == "--check";
    if (argc != (only_checks ? 3 : 2) || argv[argc - 1][0] == '-') {
        std::fputs("Usage: qml-host [--check] FILE.qml\n\n  --check  load it, print its errors and show no window\n",
                   stderr);
        return 2;
    }
    qml::FeedServer server(20, 150);
    bool has_errors = false;
    qml::Window window(argv[argc - 1], {server.url()}, [&has_errors](const std::string &error) {
        std::fprintf(stderr, "%s\n", error.c_str());
        has_errors = true;
    });
    if (only_checks) {
        return has_errors ? EXIT_FAILURE : EXIT_SUCCESS;
    }
    window.show();
    int status = QGuiApplication::exec();
    return window.is_loaded() ? status : EXIT_FAILURE;
} catch (const std::exception &error) {
    std::fprintf(stderr, "qml-host: %s\n", error.what());
    return EXIT_FAILURE;
}
