#include <phistep/equations/expressions/functions.hpp>
#include <phistep/equations/parsing/builder.hpp>
#include <phistep/equations/parsing/derivative_signs.hpp>
#include <phistep/equations/parsing/false_calls.hpp>
#include <phistep/equations/parsing/parse.hpp>
#include <phistep/equations/parsing/suggestions.hpp>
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

std::string_view without_blanks_around(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string arguments_cause(std::string_view name) {
  return fmt::format("write {} without arguments, or * for a product", name);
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

void Builder::pop_sign() {
  piece_ = signs_.back();
  signs_.pop_back();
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
  double value = 0;
  for (const char digit : plain_indices(piece_)) value = 10 * value + (digit - '0');
  operands_.push_back(number(value));
}

void Builder::name() {
  const std::string_view after = rest().substr(piece_.size());
  const auto has_arguments = [&](std::initializer_list<std::string_view> forms) {
    return std::ranges::any_of(forms,
                               [&](std::string_view form) { return after.starts_with(form); });
  };
  const bool is_coefficient = scope_.coefficients.contains(std::string(piece_));
  const bool varies =
      is_coefficient || scope_.is_field(piece_) || (piece_[0] == 'u' && is_reserved(piece_));
  // Other arguments get a warning in close(), since files that users keep may mean the product.
  if ((varies && has_arguments({"(x)", "(t)"})) ||
      (is_coefficient && has_arguments({"(y)", "(z)"}))) {
    throw FormulaError(arguments_cause(piece_));
  }
  if (after.starts_with('.') && std::ranges::count(split("np numpy math cmath", ' '), piece_) > 0) {
    throw FormulaError(fmt::format(
        "formulas are not Python; write sin(x) for {0}.sin(x), and pi for {0}.pi", piece_));
  }
  operands_.push_back(scope_.value(piece_));
}

bool Builder::name_before_delta() {
  if (scope_.delta_is_letter_in(leading_name(rest()))) return false;
  name();
  return true;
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

bool Builder::begin_delta() {
  if (scope_.delta_is_letter_in(leading_name(rest()))) return false;
  // Δt or Δx is a parameter that lacks a value, not a Laplacian that is 0.
  const std::string_view operand = leading_name(rest().substr(piece_.size()));
  if (!operand.empty() && !operand.starts_with("Δ") && !scope_.may_vary(operand)) return false;
  begin_sign();
  return true;
}

void Builder::end_partial() {
  pop_sign();
  operands_.push_back(scope_.differentiate(pop(), subscript_for_partial(piece_)));
}

void Builder::end_laplacian() {
  pop_sign();
  for (int left = laplacians_in(piece_); left > 0; --left) {
    operands_.push_back(scope_.laplacian(pop()));
  }
}

void Builder::end_quotient() {
  const std::string sign = fmt::format("{}{}", signs_.back(), piece_);
  pop_sign();
  operands_.push_back(scope_.differentiate(pop(), subscript_for_partial(sign)));
}

void Builder::end_product() {
  operands_.push_back(product(pop_list()));
}

void Builder::end_sum() {
  const std::vector<Expression> terms = pop_list();
  had_several_terms_ = terms.size() > 1;
  operands_.push_back(sum(terms));
}

void Builder::open() {
  const bool follows_factor =
      piece_ != "|" && last_factor_.data() + last_factor_.size() == piece_.data();
  brackets_.push_back({piece_, follows_factor ? without_blanks_around(last_factor_) : ""});
}

void Builder::close() {
  const auto [opening, factor] = brackets_.back();
  brackets_.pop_back();
  if (factor.empty()) return;
  const std::string_view argument = without_blanks_around({opening.data() + 1, piece_.data()});
  if (!looks_like_call(scope_, {factor, operands_[operands_.size() - 2]},
                       {argument, operands_.back(), had_several_terms_})) {
    return;
  }
  scope_.doubts->add(fmt::format(
      "{} is read as the product {}; write the * if that is meant. Otherwise leave out the "
      "argument: values at another place or time cannot be typed",
      quote({factor.data(), piece_.data() + 1}), quote(fmt::format("{}*({})", factor, argument))));
}

void Builder::descend() {
  if (depth_++ > max_nesting) {
    throw FormulaError(fmt::format("nested deeper than the limit of {} levels", max_nesting));
  }
}

void Builder::refuse_operand() {
  const std::string_view found = first_character(rest());
  throw FormulaError("expected a number, a name or a bracket, but " +
                     (found.empty() ? "the formula ends" : "found " + quote(found)) +
                     hint_at(formula_, offset()));
}

void Builder::refuse_rest() {
  const std::string_view found = first_character(rest());
  if (!brackets_.empty() && (found.empty() || found == "=")) {
    piece_ = brackets_.back().opening;
    throw FormulaError("unbalanced brackets: this " + quote(piece_) + " is never closed");
  }
  if (found == ")" || found == "]" || found == "}") {
    throw FormulaError("unbalanced brackets: this " + quote(found) +
                       (brackets_.empty() ? " closes nothing"
                                          : " does not close " + quote(brackets_.back().opening)));
  }
  if (found == ",") throw FormulaError(comma_cause());
  throw FormulaError("unexpected " + quote(found) + hint_at(formula_, offset()));
}

std::string Builder::comma_cause() {
  const auto is_digit = [&](std::size_t at) {
    return at < formula_.size() && std::isdigit(static_cast<unsigned char>(formula_[at])) != 0;
  };
  const bool is_decimal = is_digit(offset() - 1) && is_digit(offset() + 1);
  const std::string_view name = brackets_.empty() ? "" : brackets_.back().factor;
  if (brackets_.empty() || (is_decimal && !is_name(name))) {
    return "unexpected ','; decimals take a point, and several equations go in a list";
  }
  const std::string_view first =
      without_blanks_around({brackets_.back().opening.data() + 1, piece_.data()});
  const std::string_view second =
      without_blanks_around(rest().substr(1, rest().find_first_of(")]}") - 1));
  const bool of_fields = depends_on(operands_.back(), var_fields);
  // As in D[u, x] and D[u, {x, 2}].
  const std::string_view along = leading_name(second.substr(second.starts_with('{') ? 1 : 0));
  const bool is_derivative = along.size() == 1 && along.find_first_of("xyzt") == 0;
  const auto is_plain = [](std::string_view text) {
    return is_name(text) && split_subscript(text).letters.empty();
  };
  const bool are_names = is_plain(first) && is_plain(second);
  const std::string advice =
      is_derivative
          ? std::string(likely_notation("dx"))
          : fmt::format(
                "a Jacobian or Poisson bracket is written out, as in {0}_x*{1}_y - {0}_y*{1}_x",
                are_names ? first : "a", are_names ? second : "b");
  // A coefficient may stand before a Poisson bracket, as in beta[psi, w].
  if (!is_name(name) || (of_fields && brackets_.back().opening != "(")) {
    return "unexpected ','; " + advice;
  }
  piece_ = name;
  const std::string decimals = is_decimal ? "; decimals take a point" : "";
  if (scope_.is_defined(name) || is_reserved(name)) return arguments_cause(name) + decimals;
  // The fields are still being found, so the name may be one.
  return fmt::format(
      "unknown function {}; write it out, or if it is a field, write it without arguments{}",
      quote(name), of_fields ? "; " + advice : decimals);
}

void Builder::refuse_call() {
  piece_ = calls_.back();
  throw FormulaError(fmt::format("{0} needs its argument in brackets, as in {0}(x)", piece_));
}

void Builder::refuse_sign() {
  pop_sign();
  // This has the better advice for a gradient or a divergence.
  if (!piece_.starts_with("∂")) laplacians_in(piece_);
  throw FormulaError(
      "a derivative stands directly before a name or a bracket, as in ∂ₓu, ∂u/∂t or ∇²u, or is "
      "written u_x, u_t or laplacian(u); multiply out a sum of them, or define it under "
      "[operators]");
}

void Builder::refuse_reach() {
  pop_sign();
  throw FormulaError(fmt::format(
      "it is ambiguous how far this derivative reaches; use brackets, as in {0}(u^2) or ({0}u)^2, "
      "and {0}(u*v) or ({0}u)*v",
      piece_.starts_with("∂") ? "∂ₓ" : "∇²"));
}

void Builder::refuse_divisor() {
  throw FormulaError("a/b c is ambiguous; write a/b*c or a/(b*c)");
}

void Builder::refuse_one_side() {
  piece_ = formula_;
  throw FormulaError("the equation has no '='; write it as u_t = ...");
}

}  // namespace phistep::detail::equations
