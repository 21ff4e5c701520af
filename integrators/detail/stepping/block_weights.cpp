#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/functions/matrix_phi.hpp>
#include <phistep/integrators/detail/stepping/weights.hpp>
#include <phistep/support/aligned.hpp>
#include <phistep/support/pack.hpp>
#include <phistep/support/thread_team.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace phistep::detail {
namespace {

using Modes = Pack<pack_width>;

/// The weights of fields that L couples with one another.
struct GroupWeights {
  /// Where each field begins among the unknowns.
  std::vector<std::size_t> offsets;
  /// For each table, in the shape (pack of modes, target, row, source, column, mode in the pack).
  std::vector<AlignedVector<Complex>> tables;
};

/// One sum over some of the modes of a group.
struct BlockSum {
  const GroupWeights& group;
  const Complex* weights;
  std::span<Complex* const> sources;
  std::span<Complex* const> targets;
};

/// The last pack of a field may be short, and what follows it belongs to the next field.
template <bool Whole>
Modes load_modes(const Complex* from, std::size_t count) {
  if constexpr (Whole) return Modes::load(from);
  std::array<Complex, pack_width> padded{};
  std::copy_n(from, count, padded.begin());
  return Modes::load(padded.data());
}

/// `Width` is that of the group, or 0 if it is known only at run time.
template <std::size_t Width, bool Whole>
void combine_pack(const BlockSum& sum, std::size_t mode, std::size_t count) {
  const std::size_t width = Width > 0 ? Width : sum.group.offsets.size();
  const std::size_t terms = sum.sources.size() * width;
  const std::size_t* const offsets = sum.group.offsets.data();
  std::array<Modes, max_terms*(Width > 0 ? Width : max_coupled_fields)> values;
  for (std::size_t j = 0; j < sum.sources.size(); ++j) {
    for (std::size_t column = 0; column < width; ++column) {
      values[j * width + column] =
          load_modes<Whole>(sum.sources[j] + offsets[column] + mode, count);
    }
  }
  const Complex* weight = sum.weights + mode * sum.targets.size() * width * terms;
  for (Complex* const target : sum.targets) {
    for (std::size_t row = 0; row < width; ++row) {
      ProductSum<pack_width> total;
      for (std::size_t j = 0; j < terms; ++j, weight += pack_width) {
        total.add(Modes::load(weight), values[j]);
      }
      std::array<Complex, pack_width> result;
      total.value().store(result.data());
      std::copy_n(result.begin(), Whole ? pack_width : count, target + offsets[row] + mode);
    }
  }
}

template <std::size_t Width>
void combine_range(const BlockSum& sum, std::size_t begin, std::size_t end) {
  for (; begin + pack_width <= end; begin += pack_width) {
    combine_pack<Width, true>(sum, begin, pack_width);
  }
  if (begin < end) combine_pack<Width, false>(sum, begin, end - begin);
}

class BlockWeights final : public Weights {
 public:
  BlockWeights(const Scheme& scheme, const BlockOperator& linear, double h)
      : blocks_(linear.blocks()) {
    // Nothing may throw on the threads below.
    if (!is_bounded_after(h, linear)) throw InputError("the step size times L is not finite");
    for (const WeightTable& table : scheme.tables) {
      shapes_.push_back({table.slopes.size(), table.rows.size()});
    }
    const WeightRecipe recipe(scheme, h);
    for (const FieldGroup& fields : coupled_groups(linear)) {
      GroupWeights& group = groups_.emplace_back();
      for (const std::size_t field : fields) group.offsets.push_back(field * blocks_);
      const std::size_t entries = fields.size() * fields.size();
      for (const auto& table : recipe.tables) {
        group.tables.emplace_back(whole_packs(blocks_) * table.size() * entries);
      }
      share_out(blocks_, 256, [&](std::size_t begin, std::size_t end, unsigned /*member*/) {
        Matrix block(fields.size());
        Vector basis(recipe.functions * entries);
        for (std::size_t mode = begin; mode < end; ++mode) {
          get_block(linear, mode, fields, block);
          evaluate_basis(recipe, block, h, basis);
          fill_mode(recipe, basis, mode, group);
        }
      });
    }
  }

  void combine(std::size_t index, Complex* const* sources, Complex* const* targets,
               const PendingDamping& /*pending*/) override {
    const Shape shape = shapes_[index];
    share_out(blocks_, sharing_grain, [&](std::size_t begin, std::size_t end, unsigned /*member*/) {
      for (const GroupWeights& group : groups_) {
        constexpr std::array kernels{combine_range<0>, combine_range<1>, combine_range<2>,
                                     combine_range<3>};
        const std::size_t width = group.offsets.size();
        kernels[width < kernels.size() ? width : 0](
            {group, group.tables[index].data(), {sources, shape.sources}, {targets, shape.targets}},
            begin, end);
      }
    });
  }

 private:
  struct Shape {
    std::size_t sources;
    std::size_t targets;
  };

  static bool is_bounded_after(double h, const BlockOperator& linear) {
    return std::ranges::all_of(linear.entries(), [h](Complex entry) {
      return h * (std::abs(entry.real()) + std::abs(entry.imag())) < 1e300;
    });
  }

  /// Fills `basis` in the shape (function, column, row).
  static void evaluate_basis(const WeightRecipe& recipe, const Matrix& block, double h,
                             std::span<Complex> basis) {
    const std::size_t entries = block.size() * block.size();
    for (const BasisFunction& group : recipe.groups) {
      if (group.kind == BasisFunction::Kind::phi) {
        block_phi(block, h * group.scale, group.order, basis);
      } else {
        Complex* next = basis.data();
        for (const Matrix& value : rational_functions(group, block, h)) {
          next = std::copy_n(value.data(), entries, next);
        }
      }
      basis = basis.subspan((group.order + 1) * entries);
    }
  }

  void fill_mode(const WeightRecipe& recipe, const Vector& basis, std::size_t mode,
                 GroupWeights& group) const {
    const std::size_t width = group.offsets.size();
    const std::size_t lane = mode % pack_width;
    for (std::size_t index = 0; index < shapes_.size(); ++index) {
      const auto& weights = recipe.tables[index];
      const std::size_t sources = shapes_[index].sources;
      Complex* const pack = &group.tables[index][(mode - lane) * weights.size() * width * width];
      for (std::size_t number = 0; number < weights.size(); ++number) {
        for (std::size_t entry = 0; entry < width * width; ++entry) {
          Complex value = 0;
          for (const auto& [function, coefficient] : weights[number]) {
            value += coefficient * basis[function * width * width + entry];
          }
          // Strongly damped modes would otherwise fill the step with slow subnormal products.
          if (squared_size(value) < 1e-200) value = 0;
          const std::size_t row = number / sources * width + entry % width;
          const std::size_t column = number % sources * width + entry / width;
          pack[(row * sources * width + column) * pack_width + lane] = value;
        }
      }
    }
  }

  std::size_t blocks_;
  std::vector<Shape> shapes_;
  std::vector<GroupWeights> groups_;
};

}  // namespace

std::unique_ptr<Weights> make_block_weights(const Scheme& scheme, const BlockOperator& linear,
                                            double h) {
  return std::make_unique<BlockWeights>(scheme, linear, h);
}

}  // namespace phistep::detail
