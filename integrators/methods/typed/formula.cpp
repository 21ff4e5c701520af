#include <phistep/integrators/methods/typed/formula.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <array>
#include <cctype>
#include <cmath>
#include <optional>
#include <utility>

namespace phistep::detail::typed {
namespace {

using Kind = Formula::Kind;

constexpr int deepest_nesting = 32;

/// What text that is copied from a paper has in place of the plain spelling.
constexpr std::array<std::pair<std::string_view, std::string_view>, 19> spellings{{{"φ", "phi"},
                                                                                   {"ϕ", "phi"},
                                                                                   {"𝜑", "phi"},
                                                                                   {"−", "-"},
                                                                                   {"–", "-"},
                                                                                   {"·", "*"},
                                                                                   {"×", "*"},
                                                                                   {"**", "^"},
                                                                                   {"\u00a0", " "},
                                                                                   {"₀", "0"},
                                                                                   {"₁", "1"},
                                                                                   {"₂", "2"},
                                                                                   {"₃", "3"},
                                                                                   {"₄", "4"},
                                                                                   {"₅", "5"},
                                                                                   {"₆", "6"},
                                                                                   {"₇", "7"},
                                                                                   {"₈", "8"},
                                                                                   {"₉", "9"}}};

bool is_digit(char character) {
  return character >= '0' && character <= '9';
}

bool is_letter(char character) {
  return std::isalpha(static_cast<unsigned char>(character)) != 0 && (character & 0x80) == 0;
}

/// sum = product {("+" | "-") product}
/// product = signed {("*" | "/") signed | power}
/// signed = {"+" | "-"} power
/// power = atom ["^" signed]
/// atom = number | "(" sum ")" | name ["(" sum {"," sum} ")" | "[" sum "]"]
class Parser {
 public:
  explicit Parser(std::string_view given) : given_(given) {
    for (std::size_t offset = 0; offset < given.size();) {
      std::pair<std::string_view, std::string_view> next{given.substr(offset, 1),
                                                         given.substr(offset, 1)};
      for (const auto& spelling : spellings) {
        if (given.substr(offset).starts_with(spelling.first)) next = spelling;
      }
      text_ += next.second;
      offsets_.resize(text_.size(), offset);
      offset += next.first.size();
    }
    offsets_.push_back(given.size());
  }

  std::string assigned_name() {
    std::string name = is_letter(peek()) ? take_name() : "";
    if (name.empty() || !take('=')) fail("expected an assignment such as \"a = exp(z)*y\"");
    return name;
  }

  Formula rest() {
    Formula formula = sum();
    peek();
    if (at_ < text_.size()) fail("unexpected " + quote(given_.substr(offset())));
    return formula;
  }

 private:
  std::size_t offset() const { return offsets_[at_]; }
  [[noreturn]] void fail(std::string cause) const { throw Mistake{offset(), std::move(cause)}; }

  char peek() {
    while (std::isspace(static_cast<unsigned char>(text_[at_])) != 0) ++at_;
    return text_[at_];
  }

  bool take(char character) {
    if (peek() != character) return false;
    ++at_;
    return true;
  }

  std::string take_name() {
    const std::size_t first = at_;
    while (is_letter(text_[at_]) || is_digit(text_[at_]) || text_[at_] == '_') ++at_;
    return text_.substr(first, at_ - first);
  }

  static Formula wrapped(Kind kind, Formula operand) {
    Formula formula{kind, operand.offset};
    formula.operands.push_back(std::move(operand));
    return formula;
  }

  static Formula unwrapped(Formula formula) {
    return formula.operands.size() == 1 ? std::move(formula.operands[0]) : std::move(formula);
  }

  Formula sum() {
    Formula terms = wrapped(Kind::sum, product());
    while (peek() == '+' || peek() == '-') {
      terms.operands.push_back(text_[at_++] == '+' ? product()
                                                   : wrapped(Kind::negation, product()));
    }
    return unwrapped(std::move(terms));
  }

  Formula product() {
    Formula factors = wrapped(Kind::product, with_sign());
    for (;;) {
      if (take('/')) {
        factors.operands.push_back(wrapped(Kind::divisor, with_sign()));
      } else if (take('*') || is_letter(peek()) || peek() == '(') {
        factors.operands.push_back(with_sign());
      } else {
        return unwrapped(std::move(factors));
      }
    }
  }

  Formula with_sign() {
    if (++depth_ > deepest_nesting) {
      fail("nested deeper than the limit of " + std::to_string(deepest_nesting) + " levels");
    }
    Formula formula = take('-')   ? wrapped(Kind::negation, with_sign())
                      : take('+') ? with_sign()
                                  : power();
    --depth_;
    return formula;
  }

  Formula power() {
    Formula both = wrapped(Kind::power, atom());
    if (take('^')) both.operands.push_back(with_sign());
    return unwrapped(std::move(both));
  }

  void close(char bracket) {
    if (!take(bracket)) fail(std::string("expected '") + bracket + '\'');
  }

  Formula atom() {
    const char next = peek();
    Formula formula{Kind::number, offset()};
    if (take('(')) {
      formula = sum();
      close(')');
    } else if (is_letter(next)) {
      formula.kind = Kind::name;
      formula.name = take_name();
      add_arguments(formula);
    } else {
      std::string_view rest = std::string_view(text_).substr(at_);
      const auto number = is_digit(next) || next == '.' ? take_decimal(rest) : std::nullopt;
      if (!number) {
        fail(at_ == text_.size()
                 ? "the formula ends too early"
                 : "expected a number or a name at " + quote(given_.substr(offset())));
      }
      formula.number = *number;
      at_ = text_.size() - rest.size();
    }
    return formula;
  }

  void add_arguments(Formula& named) {
    // Papers write h(...) for a product.
    if (named.name != "h" && take('(')) {
      named.kind = Kind::call;
      do {
        named.operands.push_back(sum());
      } while (take(','));
      close(')');
    } else if (take('[')) {
      named.kind = Kind::index;
      named.operands.push_back(sum());
      close(']');
    }
  }

  std::string_view given_;
  /// In the plain spelling, with the offset in `given_` of each character.
  std::string text_;
  std::vector<std::size_t> offsets_;
  std::size_t at_ = 0;
  int depth_ = 0;
};

}  // namespace

Formula parse_formula(std::string_view text) {
  return Parser(text).rest();
}

Assignment parse_assignment(std::string_view text) {
  Parser parser(text);
  std::string name = parser.assigned_name();
  return {std::move(name), parser.rest()};
}

}  // namespace phistep::detail::typed
