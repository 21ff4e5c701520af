#include <phistep/integrators/detail/functions/linear_algebra.hpp>
#include <phistep/integrators/detail/functions/matrix_phi.hpp>
#include <phistep/integrators/detail/stepping/equal_blocks.hpp>
#include <phistep/integrators/detail/stepping/group_weights.hpp>
#include <phistep/integrators/internal/split_system.hpp>
#include <phistep/integrators/phi.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/thread_team.hpp>

#include <algorithm>
#include <utility>

namespace phistep::detail {
namespace {

/// Gathering shared weights takes twice as long as streaming them from the second-level cache. So
/// they are shared if that saves much memory, or brings them into that cache.
std::size_t most_classes(std::size_t modes, std::size_t weight_bytes) {
  if (weight_bytes < 1'000'000) return 0;
  return weight_bytes < 8'000'000
             ? modes / 4
             : static_cast<std::size_t>(most_distinct_share * static_cast<double>(modes));
}

/// Fills `all` with the basis functions of z.
void evaluate_basis(const WeightRecipe& recipe, Complex z, std::span<Complex> all) {
  all[0] = 1;
  std::span<Complex> basis = all.subspan(1);
  for (const BasisFunction& group : recipe.groups) {
    if (group.kind == BasisFunction::Kind::phi) {
      phi_functions(group.scale * z, basis.first(group.order + 1));
    } else {
      const Complex base =
          (group.kind == BasisFunction::Kind::rational ? z : 1) / (1.0 - group.scale * z);
      basis[0] = 1;
      for (int order = 1; order <= group.order; ++order) {
        basis[order] = times(basis[order - 1], base);
      }
    }
    // Strongly damped modes would otherwise fill the step with slow subnormal products.
    if (group.kind == BasisFunction::Kind::phi && group.scale * z.real() < -230) basis[0] = 0;
    basis = basis.subspan(group.order + 1);
  }
  for (std::size_t i = 0; i < basis.size(); ++i) {
    basis[i] = times(all[recipe.products[i].first], all[recipe.products[i].second]);
  }
}

/// The same for h `block`, in the shape (function, column, row).
void evaluate_basis(const WeightRecipe& recipe, const Matrix& block, double h,
                    std::span<Complex> all) {
  const std::size_t width = block.size();
  const std::size_t entries = width * width;
  if (entries == 1) return evaluate_basis(recipe, h * block(0, 0), all);
  for (std::size_t i = 0; i < entries; ++i) all[i] = i % (width + 1) == 0 ? 1 : 0;
  std::span<Complex> basis = all.subspan(entries);
  for (const BasisFunction& group : recipe.groups) {
    const std::span<Complex> values = basis.first((group.order + 1) * entries);
    if (group.kind == BasisFunction::Kind::phi) {
      block_phi(block, h * group.scale, group.order, basis);
    } else {
      Complex* next = basis.data();
      for (const Matrix& value : rational_functions(group, block, h)) {
        next = std::copy_n(value.data(), entries, next);
      }
    }
    std::ranges::replace_if(
        values, [](Complex value) { return squared_size(value) < 1e-200; }, 0);
    basis = basis.subspan(values.size());
  }
  for (const auto& [left, right] : recipe.products) {
    std::fill_n(basis.begin(), entries, 0);
    for (std::size_t first = 0; first < entries; first += width) {
      add_dense_product(1, &all[left * entries], width, &all[right * entries + first],
                        &basis[first]);
    }
    basis = basis.subspan(entries);
  }
}

}  // namespace

GroupWeights::GroupWeights(const Scheme& scheme, const WeightRecipe& recipe,
                           const BlockOperator& linear, const FieldGroup& fields, double h)
    : width_(fields.size()) {
  const std::size_t entries = width_ * width_;
  const std::size_t most = most_classes(
      linear.blocks(), linear.blocks() * count_weights(scheme) * entries * sizeof(Complex));
  std::optional<EqualBlocks> equal =
      most > 0 ? find_equal_blocks(linear, fields, most) : std::nullopt;
  if (equal) matrix_of_ = std::move(equal->class_of);
  lanes_ = equal ? 1 : lanes_of(instruction_set());
  const std::size_t matrices = equal ? equal->examples.size() : linear.blocks();
  for (const WeightTable& table : scheme.tables) {
    const std::size_t rows = table.rows.size() * width_;
    const std::size_t columns = table.slopes.size() * width_;
    tables_.push_back({rows, columns, product_kernel(columns, equal.has_value()),
                       AlignedVector<double>(2 * whole_packs(matrices) * rows * columns)});
  }

  share_out(matrices, width_ == 1 ? 1024 : 256, [&](std::size_t begin, std::size_t end, unsigned) {
    Matrix block(width_);
    Vector basis(recipe.functions * entries);
    std::vector<Batch> bases(basis.size());
    for (std::size_t matrix = begin; matrix < end; ++matrix) {
      get_block(linear, equal ? equal->examples[matrix] : matrix, fields, block);
      evaluate_basis(recipe, block, h, basis);
      const std::size_t in_batch = matrix % most_lanes;
      const std::size_t in_pack = matrix & (lanes_ - 1);
      const std::size_t place = 2 * (in_batch - in_pack) + lane_of_number(in_pack, lanes_);
      for (std::size_t i = 0; i < basis.size(); ++i) {
        bases[i][place] = basis[i].real();
        bases[i][place + lanes_] = basis[i].imag();
      }
      if (in_batch + 1 == most_lanes || matrix + 1 == end) {
        fill_batch(recipe, bases, matrix - in_batch);
      }
    }
  });
}

void GroupWeights::fill_batch(const WeightRecipe& recipe, const std::vector<Batch>& bases,
                              std::size_t first) {
  const std::size_t piece = 2 * lanes_;
  for (std::size_t index = 0; index < tables_.size(); ++index) {
    Table& table = tables_[index];
    const std::size_t size = table.rows * table.columns;
    const auto* parts = recipe.tables[index].data();
    const auto fill_entry = [&](std::size_t entry, std::size_t in_block) {
      Batch weight{};
      for (const auto& [function, coefficient] : *parts) {
        const Batch& basis = bases[function * width_ * width_ + in_block];
        for (std::size_t i = 0; i < weight.size(); ++i) weight[i] += coefficient * basis[i];
      }
      double* const to = &table.matrices[2 * first * size + entry * piece];
      for (std::size_t i = 0; i < weight.size(); i += 2) {
        const std::size_t in_piece = i & (piece - 1);
        std::copy_n(&weight[i], 2, to + (i - in_piece) * size + in_piece);
      }
    };
    for (std::size_t target = 0; target < table.rows; target += width_) {
      for (std::size_t source = 0; source < table.columns; source += width_, ++parts) {
        for (std::size_t column = 0; column < width_; ++column) {
          for (std::size_t row = 0; row < width_; ++row) {
            fill_entry((target + row) * table.columns + source + column, column * width_ + row);
          }
        }
      }
    }
  }
}

}  // namespace phistep::detail
