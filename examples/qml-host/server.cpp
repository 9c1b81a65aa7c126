#include "server.hpp"

#include <QNetworkProxy>
#include <QTcpSocket>
#include <QTimer>

namespace qml {
namespace {

void stream_lines(QTcpSocket *socket, int line_count, int interval_ms) {
    socket->write("HTTP/1.1 200 OK\r\nContent-Type: text/plain; charset=utf-8\r\n"
                  "Transfer-Encoding: chunked\r\nConnection: close\r\n\r\n");
    auto *timer = new QTimer(socket);
    QObject::connect(timer, &QTimer::timeout, socket, [socket, timer, line_count, sent = 0]() mutable {
        QByteArray line = QString("Line %1 of %2 from the loopback server\n").arg(++sent).arg(line_count).toUtf8();
        socket->write(QByteArray::number(line.size(), 16) + "\r\n" + line + "\r\n");
        if (sent == line_count) {
            timer->stop();
            socket->write("0\r\n\r\n");
            socket->disconnectFromHost();
        }
    });
    timer->start(interval_ms);
}

} // namespace

FeedServer::FeedServer(int line_count, int interval_ms) {
    server_.setProxy(QNetworkProxy::NoProxy);
    if (!server_.listen(QHostAddress::LocalHost)) {
        throw std::runtime_error("cannot listen on loopback: " + server_.errorString().toStdString());
    }
    QObject::connect(&server_, &QTcpServer::newConnection, [this, line_count, interval_ms] {
        QTcpSocket *socket = server_.nextPendingConnection();
        QObject::connect(socket, &QTcpSocket::disconnected, socket, &QObject::deleteLater);
        QObject::connect(socket, &QTcpSocket::readyRead, socket, [socket, line_count, interval_ms] {
            while (socket->canReadLine()) {
                if (socket->readLine() == "\r\n") {
                    stream_lines(socket, line_count, interval_ms);
                }
            }
        });
    });
}

std::string FeedServer::url() const {
    return "http://127.0.0.1:" + std::to_string(server_.serverPort()) + "/feed";
}

} // namespace qml
