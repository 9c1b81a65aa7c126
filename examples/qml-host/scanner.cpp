#include "scanner.hpp"

#include <algorithm>
#include <initializer_list>

namespace qml {
namespace {

constexpr int most_brackets = 200;
constexpr std::string_view no_break_space = "\u00a0";

bool is_among(char c, std::string_view characters) {
    return characters.find(c) != std::string_view::npos;
}

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::find(words.begin(), words.end(), word) != words.end();
}

} // namespace

char Scanner::peek(size_t ahead) const {
    return offset_ + ahead < text_.size() ? text_[offset_ + ahead] : '\0';
}

bool Scanner::is_no_break_space(size_t ahead) const {
    return peek(ahead) == no_break_space[0] && peek(ahead + 1) == no_break_space[1];
}

bool Scanner::is_in_word(size_t ahead) const {
    char c = peek(ahead);
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' || c == '$' ||
           (static_cast<unsigned char>(c) >= 0x80 && !is_no_break_space(ahead));
}

void Scanner::advance(size_t bytes) {
    for (; bytes > 0 && offset_ < text_.size(); bytes--) {
        char c = text_[offset_++];
        if (c == '\n') {
            position_ = {position_.line + 1, 1};
        } else if ((c & 0xC0) != 0x80) {
            position_.column++;
        }
    }
}

void Scanner::skip_line() {
    advance(text_.find('\n', offset_) - offset_);
}

void Scanner::skip_space() {
    for (;;) {
        if (is_among(peek(), " \t\n\f\v")) {
            advance();
        } else if (is_no_break_space(0)) {
            advance(no_break_space.size());
        } else if (peek() == '/' && peek(1) == '/') {
            skip_line();
        } else if (peek() == '/' && peek(1) == '*') {
            size_t end = text_.find("*/", offset_ + 2);
            if (end == std::string_view::npos) {
                throw DocumentError(position_, "this comment is never closed");
            }
            advance(end + 2 - offset_);
        } else {
            return;
        }
    }
}

std::string_view Scanner::word_ahead() const {
    size_t length = 0;
    while (is_in_word(length)) {
        length++;
    }
    return text_.substr(offset_, length);
}

Position Scanner::position() {
    skip_space();
    return position_;
}

bool Scanner::is_at_end() {
    skip_space();
    return offset_ == text_.size();
}

bool Scanner::is_at(std::string_view symbol) {
    skip_space();
    return text_.compare(offset_, symbol.size(), symbol) == 0;
}

bool Scanner::is_at_name() {
    skip_space();
    return is_in_word(0) && !is_among(peek(), "0123456789");
}

bool Scanner::accept(std::string_view symbol) {
    bool is_there = is_at(symbol);
    advance(is_there ? symbol.size() : 0);
    return is_there;
}

bool Scanner::accept_word(std::string_view word) {
    return is_at_name() && word_ahead() == word && accept(word);
}

void Scanner::expect(std::string_view symbol) {
    if (!accept(symbol)) {
        throw DocumentError(position_, "expected '" + std::string(symbol) + "'");
    }
}

Span Scanner::since(Scanner start) const {
    start.skip_space();
    return {std::string(text_.substr(start.offset_, offset_ - start.offset_)), start.position_};
}

Span Scanner::read_name() {
    if (!is_at_name()) {
        throw DocumentError(position_, "expected a name");
    }
    Scanner start = *this;
    while (is_in_word(0) || (peek() == '.' && is_in_word(1))) {
        advance();
    }
    return since(start);
}

Span Scanner::read_string() {
    Scanner start = *this;
    skip_space();
    skip_quoted(0);
    Span quoted = since(start);
    return {quoted.text.substr(1, quoted.text.size() - 2), quoted.position};
}

Span Scanner::read_group() {
    Scanner start = *this;
    skip_space();
    skip_group(0);
    return since(start);
}

Span Scanner::read_statement() {
    if (is_at_end() || is_among(peek(), ";}")) {
        throw DocumentError(position_, "expected an expression or a block");
    }
    Scanner start = *this;
    wants_operand_ = true;
    for (;;) {
        skip_token(0);
        Scanner next = *this;
        if (next.is_at_end() || is_among(next.peek(), ";}") ||
            (next.position_.line > position_.line && !next.continues_statement())) {
            return since(start);
        }
        *this = next;
    }
}

bool Scanner::continues_statement() const {
    return wants_operand_ || is_among(peek(), ".?:+-*/%&|^<>=,([`") ||
           is_among(word_ahead(), {"else", "catch", "finally", "in", "instanceof"});
}

void Scanner::skip_token(int depth) {
    std::string_view word = word_ahead();
    bool is_member = offset_ > 0 && text_[offset_ - 1] == '.';
    char c = peek();
    if (!word.empty()) {
        advance(word.size());
        wants_operand_ = !is_member && is_among(word, {"await", "case", "delete", "do", "else", "in", "instanceof",
                                                       "new", "return", "throw", "typeof", "void", "yield"});
    } else if (is_among(c, "([{")) {
        bool is_condition = c == '(' && is_among(last_word_, {"if", "for", "while", "switch"});
        skip_group(depth);
        wants_operand_ = is_condition;
    } else if (is_among(c, ")]}")) {
        throw DocumentError(position_, std::string("unexpected '") + c + "'");
    } else if (is_among(c, "\"'`")) {
        skip_quoted(depth);
        wants_operand_ = false;
    } else if (c == '/' && wants_operand_) {
        skip_pattern();
        wants_operand_ = false;
    } else if (is_among(c, "+-") && peek(1) == c) {
        advance(2);
    } else {
        bool ends_number = c == '.' && offset_ > 0 && is_among(text_[offset_ - 1], "0123456789");
        advance();
        wants_operand_ = !ends_number;
    }
    last_word_ = is_member ? "" : word;
}

void Scanner::skip_group(int depth) {
    Position start = position_;
    char opening = peek();
    if (depth >= most_brackets) {
        throw DocumentError(start, "brackets are nested more than " + std::to_string(most_brackets) + " deep");
    }
    advance();
    wants_operand_ = true;
    last_word_ = {};
    while (!accept(opening == '(' ? ")" : opening == '[' ? "]" : "}")) {
        if (is_at_end()) {
            throw DocumentError(start, std::string("this '") + opening + "' is never closed");
        }
        skip_token(depth + 1);
    }
}

void Scanner::skip_quoted(int depth) {
    Position start = position_;
    char quote = peek();
    advance();
    while (peek() != quote) {
        if (offset_ == text_.size() || (peek() == '\n' && quote != '`')) {
            throw DocumentError(start, "this string is never closed");
        }
        if (quote == '`' && peek() == '$' && peek(1) == '{') {
            advance();
            skip_group(depth);
        } else {
            advance(peek() == '\\' ? 2 : 1);
        }
    }
    advance();
}

void Scanner::skip_pattern() {
    Position start = position_;
    advance();
    for (bool is_in_class = false; is_in_class || peek() != '/'; advance(peek() == '\\' ? 2 : 1)) {
        if (offset_ == text_.size() || peek() == '\n') {
            throw DocumentError(start, "this regular expression is never closed");
        }
        is_in_class = peek() == '[' || (is_in_class && peek() != ']');
    }
    advance();
}

} // namespace qml
