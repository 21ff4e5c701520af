#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/functions/linear_algebra.hpp>
#include <phistep/integrators/detail/stepping/weights.hpp>
#include <phistep/integrators/phi.hpp>

#include <algorithm>
#include <utility>

namespace phistep::detail {
namespace {

class DenseWeights final : public Weights {
 public:
  DenseWeights(const Scheme& scheme, const Matrix& matrix, double h) : size_(matrix.size()) {
    const WeightRecipe recipe(scheme, h);
    std::vector<Matrix> basis{diagonal_matrix(Vector(size_, 1.0))};
    for (const BasisFunction& group : recipe.groups) {
      const bool is_phi = group.kind == BasisFunction::Kind::phi;
      for (Matrix& value : is_phi
                               ? phi_functions(scaled(group.scale, scaled(h, matrix)), group.order)
                               : rational_functions(group, matrix, h)) {
        basis.push_back(std::move(value));
      }
    }
    for (const auto& [left, right] : recipe.products) {
      basis.push_back(product(basis[left], basis[right]));
    }
    for (std::size_t index = 0; index < scheme.tables.size(); ++index) {
      Table& table = tables_.emplace_back();
      table.targets = scheme.tables[index].rows.size();
      for (const std::vector<WeightRecipe::Ingredient>& parts : recipe.tables[index]) {
        Matrix& weight = table.weights.emplace_back(size_);
        for (const WeightRecipe::Ingredient& part : parts) {
          add_scaled(weight, part.coefficient, basis[part.function]);
        }
      }
      sums_.resize(std::max(sums_.size(), table.targets * size_));
    }
  }

  void combine(std::size_t index, std::span<Complex* const> sources,
               std::span<Complex* const> targets, const PendingDamping& /*pending*/) override {
    const Table& table = tables_[index];
    const std::size_t terms = sources.size();
    std::fill_n(sums_.begin(), table.targets * size_, Complex{});
    for (std::size_t i = 0; i < table.weights.size(); ++i) {
      add_dense_product(1, table.weights[i].data(), size_, sources[i % terms],
                        &sums_[i / terms * size_]);
    }
    for (std::size_t row = 0; row < table.targets; ++row) {
      std::copy_n(&sums_[row * size_], size_, targets[row]);
    }
  }

 private:
  struct Table {
    std::size_t targets = 0;
    std::vector<Matrix> weights;
  };

  std::size_t size_;
  std::vector<Table> tables_;
  /// Targets may be sources, so the sums are finished here first.
  Vector sums_;
};

}  // namespace

std::vector<Matrix> rational_functions(const BasisFunction& group, const Matrix& linear, double h) {
  const Matrix z = scaled(h, linear);
  std::vector<Matrix> values{diagonal_matrix(Vector(z.size(), 1.0))};
  Matrix denominator = values[0];
  add_scaled(denominator, -group.scale, z);
  Matrix base = inverse(denominator);
  if (group.kind == BasisFunction::Kind::rational) base = product(z, base);
  for (int order = 1; order <= group.order; ++order) values.push_back(product(values.back(), base));
  return values;
}

std::unique_ptr<Weights> make_dense_weights(const Scheme& scheme, const BlockOperator& linear,
                                            double h) {
  return std::make_unique<DenseWeights>(scheme, std::get<Matrix>(to_operator(linear, true)), h);
}

}  // namespace phistep::detail
