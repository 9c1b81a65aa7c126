// Walks the text of a document. It knows just enough JavaScript to find where a piece of script ends.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace qml {

// From 1. Columns count characters, as libtxiki's do.
struct Position {
    int line = 1;
    int column = 1;
};

struct DocumentError : std::runtime_error {
    DocumentError(Position position, const std::string &message) : std::runtime_error(message), position(position) {
    }

    Position position;
};

// A piece of the document, and where it starts.
struct Span {
    std::string text;
    Position position;
};

// Each method passes over white space and comments first. Those that read throw a DocumentError.
class Scanner {
  public:
    explicit Scanner(std::string_view text) : text_(text) {
    }

    Position position();
    bool is_at_end();
    bool is_at(std::string_view symbol);
    bool is_at_name();
    bool accept(std::string_view symbol);
    bool accept_word(std::string_view word);
    void expect(std::string_view symbol);
    void skip_line();

    // Such as `width` or `font.bold`.
    Span read_name();
    // Without its quotes.
    Span read_string();
    // From an opening bracket to its partner.
    Span read_group();
    // Up to a semicolon, the item's closing brace, or a line break at which it is complete.
    Span read_statement();

    // The text from where `start`, an earlier copy of this scanner, stands.
    Span since(Scanner start) const;

  private:
    char peek(size_t ahead = 0) const;
    bool is_no_break_space(size_t ahead) const;
    bool is_in_word(size_t ahead) const;
    void advance(size_t bytes = 1);
    void skip_space();
    std::string_view word_ahead() const;
    bool continues_statement() const;
    void skip_token(int depth);
    void skip_group(int depth);
    void skip_quoted(int depth);
    void skip_pattern();

    std::string_view text_;
    size_t offset_ = 0;
    Position position_;
    bool wants_operand_ = true; // so a slash starts a regular expression, and a line break ends nothing
    std::string_view last_word_;
};

} // namespace qml
