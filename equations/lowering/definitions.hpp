#pragma once

#include <phistep/equations/parsing/fields.hpp>

#include <map>
#include <string>
#include <vector>

namespace phistep::detail::equations {

/// One of the typed equations, as left - right.
struct Residual {
  std::size_t index;
  Expression expression;
};

/// The fields that equations without time derivatives define, in terms of the evolving ones.
class Definitions {
 public:
  /// Solves what it can of `relations` for the fields of `unknown`, in whatever order they depend
  /// on one another, and removes both. What is left are constraints and their pressures. Throws
  /// EquationError.
  Definitions(std::vector<Residual>& relations, std::vector<std::string>& unknown,
              const Grid& grid);

  Expression substituted(const Expression& expression) const;
  /// The names that each typed equation has served to define.
  const std::map<std::size_t, std::string>& by_equation() const { return by_equation_; }

 private:
  void solve(const std::vector<Residual>& relations, const std::vector<std::string>& names,
             const Grid& grid);

  std::map<std::string, Expression> values_;
  std::map<std::size_t, std::string> by_equation_;
};

}  // namespace phistep::detail::equations
