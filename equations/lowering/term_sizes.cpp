#include <phistep/equations/expressions/sample.hpp>
#include <phistep/equations/lowering/term_sizes.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace phistep::detail::equations {
namespace {

SizeFormula constant_size(double size) {
  return [size](std::span<const double>) { return size; };
}

bool is_free_of_fields(const Expression& factor) {
  return !depends_on(factor, var_u);
}

/// Such a factor may be far below its terms. So that a product of several is at rest only if they
/// are, each but the first counts as rest_share of its terms.
bool may_cancel(const Expression& factor) {
  return depends_on(factor, var_u) && (factor->kind == Kind::sum || is_operator(factor) ||
                                       std::ranges::any_of(factor->operands, may_cancel));
}

double discount(double cancelling_factors) {
  return std::pow(rest_share, std::max(cancelling_factors - 1, 0.0));
}

class TermSizer {
 public:
  TermSizer(const FirstOrderSystem& system, const Grid& grid, double start, double end)
      : fields_(system.fields), grid_(small_grid(grid)), start_(start), end_(end) {}

  SizeFormula size_of(const Expression& node) const {
    if (node->kind == Kind::sum) return combined(node->operands, 0, std::plus());
    if (is_operator(node)) {
      const Peeled peeled = peel(node);
      return combined({peeled.operand}, symbol_size(peeled.symbol), std::multiplies());
    }
    if (node->kind == Kind::product && node->operands.size() == 1) {
      return combined(node->operands, std::abs(node->coefficient), std::multiplies());
    }
    if (is_free_of_fields(node)) return constant_size(sampled_size(node));
    if (node->kind == Kind::product) {
      const Separated parts = separate(node, is_free_of_fields);
      const auto cancelling =
          static_cast<double>(std::ranges::count_if(node->operands, may_cancel));
      return combined(factors_of(parts.rest), discount(cancelling) * sampled_size(parts.chosen),
                      std::multiplies());
    }
    for (std::size_t field = 0; field < fields_.size(); ++field) {
      if (fields_[field]->text != node->text) continue;
      return [field](std::span<const double> sizes) { return sizes[field]; };
    }
    const double exponent = exponent_of(node);
    // A logarithm turns a relative rounding error into an absolute one.
    if (exponent == 0) return constant_size(is_call(node, "log") ? 1 : 0);
    return [base = size_of(node->operands[0]), exponent,
            factor = discount(may_cancel(node) ? exponent : 0)](std::span<const double> sizes) {
      const double size = base(sizes);
      return size > 0 ? factor * std::pow(size, exponent) : 0;
    };
  }

  /// At its largest over the wavevectors with mode numbers 0 and 1.
  double symbol_size(const SymbolTerm& symbol) const try {
    std::vector<Wavevector> longest(1);
    for (std::size_t axis = 0; axis < grid_.axes().size(); ++axis) {
      for (std::size_t i = 0, count = longest.size(); i < count; ++i) {
        longest.push_back(longest[i]);
        longest.back()[axis] = grid_.unit_wavenumber(axis);
      }
    }
    return largest_size(Wavevectors(grid_, longest).values(Symbol{symbol}));
  } catch (const InputError&) {
    return 0;
  }

 private:
  /// Odd numbers of points, so that a wave seldom vanishes at all of them.
  static Grid small_grid(const Grid& grid) {
    std::vector<Axis> axes = grid.axes();
    for (Axis& axis : axes) axis.points = std::array{243U, 15U, 9U}.at(axes.size() - 1);
    return {axes, FieldKind::complex, Dealias::none, grid.ranks()};
  }

  /// The p of |f(a)| <= |a|^p, or 0 if the function has none.
  static double exponent_of(const Expression& node) {
    if (node->kind == Kind::power) {
      const Expression& exponent = node->operands[1];
      return exponent->kind == Kind::number ? exponent->coefficient.real() : 0;
    }
    for (const char* name : {"abs", "re", "im", "conj"}) {
      if (is_call(node, name)) return 1;
    }
    return is_call(node, "sqrt") ? 0.5 : 0;
  }

  template <class Operation>
  SizeFormula combined(const std::vector<Expression>& operands, double first,
                       Operation operation) const {
    std::vector<SizeFormula> parts(operands.size());
    std::ranges::transform(operands, parts.begin(), [&](const auto& one) { return size_of(one); });
    return [=](std::span<const double> sizes) {
      double result = first;
      for (const SizeFormula& part : parts) result = operation(result, part(sizes));
      return std::isfinite(result) ? result : 0;
    };
  }

  double sampled_size(const Expression& formula) const try {
    if (formula->kind == Kind::number) return std::abs(formula->coefficient);
    double size = 0;
    for (const double share : {0.13, 0.47, 0.89}) {
      const Vector values = sample(formula, grid_, std::lerp(start_, end_, share), "");
      size = std::max(size, largest_size(values, grid_.ranks()));
      if (!depends_on(formula, var_t)) break;
    }
    return size;
  } catch (const InputError&) {
    // The formula is not finite at one of these points.
    return 0;
  }

  std::span<const Expression> fields_;
  Grid grid_;
  double start_;
  double end_;
};

}  // namespace

SizeFormula size_of_terms(const Expression& formula, const FirstOrderSystem& system,
                          const Grid& grid, double start, double end) {
  return TermSizer(system, grid, start, end).size_of(formula);
}

TermSizes term_sizes(const FirstOrderSystem& system, const Grid& grid, double start, double end) {
  const TermSizer sizer(system, grid, start, end);
  std::vector<SizeFormula> drives;
  // The terms act for the whole run, or until the field's own linear terms balance them.
  std::vector<double> rates(system.rates.size(), 1 / std::abs(end - start));
  for (std::size_t field = 0; field < rates.size(); ++field) {
    drives.push_back(sizer.size_of(system.rates[field]));
    for (const Expression& term : terms_of(system.rates[field])) {
      const Peeled peeled = peel(term);
      if (peeled.operand->text != system.fields[field]->text) continue;
      rates[field] = std::max(rates[field], sizer.symbol_size(peeled.symbol));
    }
  }
  return [drives, rates](std::span<const double> given) {
    std::vector<double> sizes(given.begin(), given.end());
    std::vector<double> terms(sizes.size());
    // A field at rest passes its rounding errors on, and so counts by its terms for the others.
    for (std::size_t pass = 0; pass < sizes.size(); ++pass) {
      bool changed = false;
      for (std::size_t field = 0; field < sizes.size(); ++field) {
        if (sizes[field] != given[field]) continue;
        sizes[field] = 0;
        terms[field] = drives[field](sizes) / rates[field];
        sizes[field] = judged_size(given[field], terms[field]);
        changed = changed || sizes[field] != given[field];
      }
      if (!changed) break;
    }
    return terms;
  };
}

}  // namespace phistep::detail::equations
