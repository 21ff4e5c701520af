#include <phistep/equations/expressions/functions.hpp>
#include <phistep/equations/parsing/builder.hpp>
#include <phistep/equations/parsing/parse.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <iterator>

namespace phistep::detail::equations {
namespace {

bool continues_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

std::string_view first_character(std::string_view text) {
  std::size_t size = 1;
  while (size < text.size() && continues_character(text[size])) ++size;
  return text.substr(0, size);
}

}  // namespace

Expression Builder::pop() {
  Expression top = std::move(operands_.back());
  operands_.pop_back();
  return top;
}

std::vector<Expression> Builder::pop_list() {
  std::vector<Expression> list(operands_.begin() + static_cast<std::ptrdiff_t>(lists_.back()),
                               operands_.end());
  operands_.resize(lists_.back());
  lists_.pop_back();
  return list;
}

std::string_view Builder::next_character() const {
  return first_character(formula_.substr(offset()));
}

void Builder::literal() {
  std::string ascii;
  for (const char byte : piece_) {
    // The only other characters in a number are typographic minus signs.
    if (!continues_character(byte)) ascii += static_cast<unsigned char>(byte) < 0x80 ? byte : '-';
  }
  std::string_view suffix = ascii;
  const std::optional<double> value = take_decimal(suffix);
  if (!value) throw FormulaError(quote(piece_) + " is out of the range of double precision");
  operands_.push_back(number(suffix.empty() ? *value : Complex(0, *value)));
}

void Builder::superscript() {
  constexpr std::string_view digits[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  double value = 0;
  for (std::string_view rest = piece_; !rest.empty();) {
    const std::string_view digit = first_character(rest);
    const auto* found = std::find(std::begin(digits), std::end(digits), digit);
    value = 10 * value + static_cast<double>(found - digits);
    rest.remove_prefix(digit.size());
  }
  operands_.push_back(number(value));
}

void Builder::name() {
  const std::string_view after = formula_.substr(offset() + piece_.size());
  const auto has_arguments = [&](std::initializer_list<std::string_view> forms) {
    return std::ranges::any_of(forms,
                               [&](std::string_view form) { return after.starts_with(form); });
  };
  const bool is_coefficient = scope_.coefficients.contains(std::string(piece_));
  const bool varies =
      is_coefficient || scope_.is_field(piece_) || (piece_[0] == 'u' && is_reserved(piece_));
  // u(y) is a product in files that users keep.
  if ((varies && has_arguments({"(x)", "(t)", "(x,", "(t,"})) ||
      (is_coefficient && has_arguments({"(y)", "(z)", "(y,"}))) {
    throw FormulaError(fmt::format("write {} without arguments, or * for a product", piece_));
  }
  operands_.push_back(scope_.value(piece_));
  const std::string_view arguments = after.substr(0, after.find_first_of("()", 1));
  if (scope_.new_fields != nullptr && is_u(operands_.back()) && arguments.starts_with('(') &&
      arguments.find(',') != arguments.npos) {
    throw FormulaError(fmt::format("unknown function {}; write it out{}", quote(piece_),
                                   piece_ == "J" ? ", as in a_x*b_y - a_y*b_x" : ""));
  }
}

void Builder::subscript() {
  std::string letters;
  std::copy_if(piece_.begin(), piece_.end(), std::back_inserter(letters),
               [](unsigned char byte) { return byte < 0x80 && std::isalnum(byte) != 0; });
  operands_.push_back(scope_.differentiate(pop(), letters));
  end_of_subscript_ = piece_.data() + piece_.size();
}

void Builder::modulus() {
  operands_.push_back(call("abs", pop()));
}

void Builder::root() {
  operands_.push_back(call("sqrt", pop()));
}

void Builder::raise() {
  if (end_of_subscript_ == piece_.data() + piece_.size()) {
    throw FormulaError("a derivative after an exponent is ambiguous; use brackets, as in (u^2)_x");
  }
  const Expression exponent = pop();
  operands_.push_back(power(pop(), exponent));
}

void Builder::negate() {
  operands_.push_back(scaled(-1, pop()));
}

void Builder::divide() {
  const Expression denominator = pop();
  operands_.push_back(quotient(pop(), denominator));
}

void Builder::subtract() {
  negate();
  operands_.push_back(sum({pop(), pop()}));
}

bool Builder::begin_call() {
  if (!scope_.is_function(piece_)) return false;
  calls_.push_back(piece_);
  return true;
}

void Builder::end_call() {
  piece_ = calls_.back();
  calls_.pop_back();
  operands_.push_back(scope_.apply(piece_, pop_list(), noises_));
}

void Builder::end_raised_call() {
  if (find_function(calls_.back()) == nullptr ||
      scope_.operators.contains(std::string(calls_.back()))) {
    throw FormulaError(
        fmt::format("write {0}({0}(u)) or {0}(u)^2, whichever is meant", calls_.back()));
  }
  end_call();
  const Expression base = pop();
  operands_.push_back(power(base, pop()));
}

void Builder::end_product() {
  operands_.push_back(product(pop_list()));
}

void Builder::end_sum() {
  operands_.push_back(sum(pop_list()));
}

void Builder::descend() {
  if (depth_++ > max_nesting) {
    throw FormulaError(fmt::format("nested deeper than the limit of {} levels", max_nesting));
  }
}

void Builder::refuse_operand() {
  const std::string_view found = next_character();
  if (found == "∂") throw FormulaError("derivatives are written u_t and u_x");
  if (found == "∇" || found == "∆") throw FormulaError("write laplacian(u), u_x or u_y");
  throw FormulaError("expected a number, a name or a bracket, but " +
                     (found.empty() ? "the formula ends" : "found " + quote(found)));
}

void Builder::refuse_rest() {
  const std::string_view found = next_character();
  if (!brackets_.empty() && (found.empty() || found == "=")) {
    piece_ = brackets_.back();
    throw FormulaError("unbalanced brackets: this " + quote(piece_) + " is never closed");
  }
  if (found == ")" || found == "]" || found == "}") {
    throw FormulaError(
        "unbalanced brackets: this " + quote(found) +
        (brackets_.empty() ? " closes nothing" : " does not close " + quote(brackets_.back())));
  }
  std::string hint;
  if (found == ",") hint = "; decimals take a point, and several equations go in a list";
  if (found == "_") hint = "; put what is differentiated in brackets, as in (u^2)_x";
  if (found == "'") hint = "; derivatives are written u_t and u_x";
  if (found.find_first_of("0123456789") == 0) hint = "; an operator is missing before it";
  throw FormulaError("unexpected " + quote(found) + hint);
}

void Builder::refuse_call() {
  piece_ = calls_.back();
  throw FormulaError(fmt::format("{0} needs its argument in brackets, as in {0}(x)", piece_));
}

void Builder::refuse_divisor() {
  throw FormulaError("a/b c is ambiguous; write a/b*c or a/(b*c)");
}

void Builder::refuse_one_side() {
  piece_ = formula_;
  throw FormulaError("the equation has no '='; write it as u_t = ...");
}

}  // namespace phistep::detail::equations
