import QtQuick
import "feed.js" as Feed
import "theme.js" as Theme

Window {
    id: window
    width: 760
    height: 440
    color: Theme.paper
    title: `qml-host, ${width} × ${height}`

    property var lines: []
    property bool busy: false
    property bool broken: false
    property bool stuck: false

    async function download() {
        lines = []
        busy = true
        try {
            await Feed.download(spinner, (line) => lines = [...lines, line])
        } finally {
            busy = false
        }
    }

    Rectangle {
        id: fetchButton
        x: Theme.margin; y: Theme.margin
        width: (parent.width - 4 * Theme.margin) / 3; height: 44
        radius: 6
        color: Theme.buttonColor(fetchArea, "#2563eb")
        Text { anchors.centerIn: parent; color: "white"; text: busy ? "Streaming…" : "Stream a download" }
        MouseArea { id: fetchArea; anchors.fill: parent; onClicked: if (!busy) download() }
    }

    Rectangle {
        id: errorButton
        x: fetchButton.x + width + Theme.margin; y: fetchButton.y
        width: fetchButton.width; height: fetchButton.height
        radius: 6
        color: Theme.buttonColor(errorArea, "#52606d")
        Text {
            anchors.centerIn: parent; color: "white"
            text: broken ? Theme.labels.broken : "Break a binding"
        }
        MouseArea { id: errorArea; anchors.fill: parent; onClicked: broken = !broken }
    }

    Rectangle {
        id: hangButton
        x: errorButton.x + width + Theme.margin; y: fetchButton.y
        width: fetchButton.width; height: fetchButton.height
        radius: {
            while (stuck) {}
            return 6
        }
        color: Theme.buttonColor(hangArea, "#52606d")
        Text { anchors.centerIn: parent; color: "white"; text: "Loop for ever" }
        MouseArea { id: hangArea; anchors.fill: parent; onClicked: stuck = !stuck }
    }

    Rectangle {
        id: card
        x: Theme.margin
        y: fetchButton.y + fetchButton.height + Theme.margin
        width: parent.width - 2 * x
        height: parent.height - y - Theme.margin
        radius: 6

        Rectangle {
            id: spinner
            x: 20; y: 20; width: 24; height: width
            radius: 4
            color: busy ? "#f59e0b" : "#cbd2d9"
        }
        Text {
            id: status
            x: 64; y: spinner.y + (spinner.height - height) / 2
            color: Theme.ink
            font.bold: true
            text: lines.length > 0 ? `${lines.length} received` : "Nothing received yet"
        }
        Text {
            x: status.x; y: 60
            color: Theme.ink
            text: lines.slice(-5).join("\n")
        }
    }
}
