#include "diagnostics.hpp"

#include <QFile>
#include <QFileInfo>
#include <QStringDecoder>

namespace qml {
namespace {

constexpr qint64 largest_document = 16 << 20;

QString decode(const QByteArray &bytes) {
    QStringDecoder decoder(QStringDecoder::encodingForData(bytes).value_or(QStringDecoder::Utf8),
                           QStringDecoder::Flag::Stateless);
    QString text = decoder(bytes);
    return decoder.hasError() ? QString::fromLatin1(bytes) : text;
}

} // namespace

const std::string &Diagnostics::open(const std::string &path) {
    QFile file(QString::fromStdString(path));
    if (!file.open(QFile::ReadOnly)) {
        throw DocumentError({0, 0}, "cannot read " + path + ": " + file.errorString().toStdString());
    }
    QByteArray bytes = file.read(largest_document + 1);
    if (bytes.size() > largest_document) {
        throw DocumentError({0, 0}, path + " is larger than the limit of 16 MiB");
    }
    path_ = QFileInfo(file).canonicalFilePath().toStdString();
    text_ = decode(bytes).replace("\r\n", "\n").replace('\r', '\n').toStdString();
    return text_;
}

void Diagnostics::show(const std::string &text) const {
    // Files are named as the document would name them.
    QString folder = QString::fromStdString(path_.substr(0, path_.rfind('/') + 1));
    sink_(folder.size() > 1 ? QString::fromStdString(text).remove(folder).toStdString() : text);
}

void Diagnostics::report(const txiki::Error &error, Position fallback) const {
    if (error->line_num == 0) {
        report_at(fallback, error.what());
        return;
    }
    size_t length = text_.size();
    const char *source =
        error->filename == path_ ? text_.data() : TJS_GetModuleSource(runtime_, error->filename, &length);
    show(error.format({source, source ? length : 0}));
}

void Diagnostics::report(const DocumentError &error) const {
    report_at(error.position, error.what());
}

void Diagnostics::report_at(Position position, const std::string &message) const {
    if (position.line == 0) {
        show(message);
        return;
    }
    std::unique_ptr<char, void (*)(char *)> line(
        TJS_FormatSourceLine(text_.data(), text_.size(), position.line, position.column), TJS_FreeString);
    show(path_ + ":" + std::to_string(position.line) + ":" + std::to_string(position.column) + ": " + message +
         (line ? line.get() : ""));
}

FaultHandler Diagnostics::fault_handler(const Span &subject) const {
    return [this, subject](Fault fault) {
        std::string cause = fault == Fault::loop ? "binding loop" : "too long a chain of bindings and handlers";
        report_at(subject.position, cause + " at \"" + subject.text + "\"");
    };
}

} // namespace qml
