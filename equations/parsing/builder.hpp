#pragma once

#include <phistep/equations/parsing/scope.hpp>

#include <cstddef>
#include <string_view>
#include <vector>

namespace phistep::detail::equations {

/// The actions of the grammar in parse.cpp, which build an expression on a stack of operands.
/// Before each action the grammar passes the piece of the formula that it has matched to read().
/// An action throws FormulaError to refuse the formula, or returns false to let the grammar try
/// another rule.
class Builder {
 public:
  Builder(std::string_view formula, const Scope& scope)
      : formula_(formula), piece_(formula), scope_(scope) {}

  void read(std::string_view piece) { piece_ = piece; }
  /// Where the piece begins, and so where an error lies.
  std::size_t offset() const { return piece_.data() - formula_.data(); }
  Expression pop();

  void literal();
  void superscript();
  void name();
  /// The ν of νΔu. False if the Δ belongs to the name.
  bool name_before_delta();
  void subscript();
  void modulus();
  void root();
  void raise();
  void negate();
  void divide();
  void subtract();

  /// False if the name is not that of a function.
  bool begin_call();
  void end_call();
  /// As in sin^2(x).
  void end_raised_call();

  /// A sign is ∂, ∇ or Δ with its indices.
  void begin_sign() { signs_.push_back(piece_); }
  /// False if the Δ is a name, or the first letter of one.
  bool begin_delta();
  void end_partial();
  void end_laplacian();
  /// The piece is the denominator of ∂u/∂x.
  void end_quotient();

  void end_factor() { last_factor_ = piece_; }
  void begin_list() { lists_.push_back(operands_.size()); }
  void end_product();
  void end_sum();

  void open();
  void close();
  void descend();
  void ascend() { --depth_; }

  [[noreturn]] void refuse_operand();
  [[noreturn]] void refuse_rest();
  [[noreturn]] void refuse_call();
  [[noreturn]] void refuse_sign();
  [[noreturn]] void refuse_reach();
  [[noreturn]] void refuse_divisor();
  [[noreturn]] void refuse_one_side();

 private:
  struct Bracket {
    std::string_view opening;
    /// The factor that it follows with no operator between them, if any.
    std::string_view factor;
  };

  std::vector<Expression> pop_list();
  /// Makes the innermost sign the piece, so that an error points to it.
  void pop_sign();
  /// The formula from the start of the piece on.
  std::string_view rest() const { return formula_.substr(offset()); }
  std::string comma_cause();

  std::string_view formula_;
  std::string_view piece_;
  const Scope& scope_;
  std::vector<Expression> operands_;
  /// Where the operands of each unfinished sum or product begin.
  std::vector<std::size_t> lists_;
  /// The unfinished calls, signs and brackets, the innermost last.
  std::vector<std::string_view> calls_;
  std::vector<std::string_view> signs_;
  std::vector<Bracket> brackets_;
  std::string_view last_factor_;
  /// Of the sum that ended last.
  bool had_several_terms_ = false;
  const char* end_of_subscript_ = nullptr;
  std::size_t depth_ = 0;
  int noises_ = 0;
};

}  // namespace phistep::detail::equations
