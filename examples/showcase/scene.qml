// Both come over HTTP, from a server that the host starts on loopback.
import "/theme.json" as Theme
import "/format.js" as Format

Window {
    id: window
    width: 640
    height: width * 3 / 4
    text: `${Theme.title}, ${Format.size(this)}`

    Rectangle {
        id: card
        x: Theme.margin
        y: Theme.margin
        width: parent.width - 2 * x // a binding may end in a comment
        height: {
            const rows = Theme.rows.length;
            return rows * Theme.rowHeight;
        }
        text: Format.list(Theme.rows)
    }

    Label {
        id: status
        text: card.contains(window.center) ? 'covered' : `clear of ${Format.size(card)}`

        // The deliberate error: the theme has no font.
        height: 2 * Theme.font.size
    }
}
