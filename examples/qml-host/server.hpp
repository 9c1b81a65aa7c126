// An HTTP server on loopback, which answers any request with a slow stream of lines.
#pragma once

#include <QTcpServer>

namespace qml {

class FeedServer {
  public:
    // Throws a std::runtime_error when it cannot listen.
    FeedServer(int line_count, int interval_ms);

    std::string url() const;

  private:
    QTcpServer server_;
};

} // namespace qml
