#include <phistep/integrators/detail/stepping/weights.hpp>
#include <phistep/integrators/phi.hpp>
#include <phistep/support/aligned.hpp>
#include <phistep/support/pack.hpp>
#include <phistep/support/thread_team.hpp>

#include <array>
#include <cmath>
#include <utility>

namespace phistep::detail {
namespace {

using WidePack = Pack<pack_width>;

/// A table's weights lie in the order the kernel reads them: by pack of modes, target, source.
struct DiagonalTable {
  using Kernel = void (*)(const DiagonalTable&, Complex* const*, Complex* const*,
                          const PendingDamping&, std::size_t, std::size_t);
  Kernel kernel;
  Kernel damping_kernel;
  std::size_t sources;
  std::size_t targets;
  AlignedVector<Complex> weights;
};

/// Where Runge-Kutta and ESDC stages have the slope that was just evaluated.
constexpr std::size_t newest_slope(std::size_t sources) {
  return sources - 2;
}

template <std::size_t Sources, bool OneTarget, bool Damps>
void combine_modes(const DiagonalTable& table, Complex* const* sources, Complex* const* targets,
                   const PendingDamping& to_apply, std::size_t begin, std::size_t end) {
  // Local copies, because the stores below could alias anything.
  [[maybe_unused]] const PendingDamping pending = to_apply;
  const std::size_t rows = OneTarget ? 1 : table.targets;
  const Complex* weight = table.weights.data() + begin * rows * Sources;
  std::array<Complex*, Sources> from;
  for (std::size_t j = 0; j < Sources; ++j) from[j] = sources[j];
  Complex* const first_target = targets[0];

#pragma GCC unroll 2
  for (std::size_t mode = begin; mode < end; mode += pack_width) {
    std::array<WidePack, Sources> values;
#pragma GCC unroll 12
    for (std::size_t j = 0; j < Sources; ++j) values[j] = WidePack::load(from[j] + mode);
    if constexpr (Damps && Sources > 1) {
      WidePack& slope = values[newest_slope(Sources)];
      slope = slope - WidePack::load(pending.damping + mode) * WidePack::load(pending.value + mode);
      slope.store(from[newest_slope(Sources)] + mode);
    }
    for (std::size_t row = 0; row < rows; ++row) {
      ProductSum<pack_width> sum(WidePack::load(weight), values[0]);
#pragma GCC unroll 12
      for (std::size_t j = 1; j < Sources; ++j) {
        sum.add(WidePack::load(weight + j * pack_width), values[j]);
      }
      weight += Sources * pack_width;
      sum.value().store((OneTarget ? first_target : targets[row]) + mode);
    }
  }
}

template <std::size_t... Index>
DiagonalTable make_table(std::size_t modes, std::size_t sources, std::size_t targets,
                         std::index_sequence<Index...> /*indices*/) {
  constexpr std::array one{combine_modes<Index + 1, true, false>...};
  constexpr std::array damping{combine_modes<Index + 1, true, true>...};
  constexpr std::array many{combine_modes<Index + 1, false, false>...};
  return {(targets == 1 ? one : many)[sources - 1], damping[sources - 1], sources, targets,
          AlignedVector<Complex>(modes * sources * targets)};
}

/// Writes the basis functions of z to every `pack_width`th place of `out`.
void evaluate_basis(const std::vector<BasisFunction>& groups, Complex z, Complex* out) {
  std::array<Complex, max_phi_order + 1> values;
  for (const BasisFunction& group : groups) {
    if (group.kind == BasisFunction::Kind::phi) {
      phi_functions(group.scale * z, std::span(values).first(group.order + 1));
      // Strongly damped modes would otherwise fill the step with slow subnormal products.
      if (group.scale * z.real() < -230) values[0] = 0;
    } else {
      const Complex base = z / (1.0 - group.scale * z);
      values[0] = 1;
      for (int order = 1; order <= group.order; ++order) {
        values[order] = times(values[order - 1], base);
      }
    }
    for (int order = 0; order <= group.order; ++order, out += pack_width) *out = values[order];
  }
}

class DiagonalWeights final : public Weights {
 public:
  DiagonalWeights(const Scheme& scheme, std::span<const Complex> diagonal, double h)
      : size_(whole_packs(diagonal.size())) {
    for (const WeightTable& table : scheme.tables) {
      tables_.push_back(make_table(size_, table.slopes.size(), table.rows.size(),
                                   std::make_index_sequence<max_terms>{}));
    }
    const WeightRecipe recipe(scheme, h);
    const std::size_t basis_size = recipe.functions * pack_width;
    Vector bases(basis_size * ThreadTeam::current_size());
    share_out(size_, sharing_grain, [&](std::size_t begin, std::size_t end, unsigned member) {
      Complex* const basis = &bases[member * basis_size];
      for (std::size_t mode = begin; mode < end; mode += pack_width) {
        for (std::size_t lane = 0; lane < pack_width; ++lane) {
          const Complex z = mode + lane < diagonal.size() ? h * diagonal[mode + lane] : 0;
          evaluate_basis(recipe.groups, z, basis + lane);
        }
        fill_pack(recipe, basis, mode);
      }
    });
  }

  void combine(std::size_t index, Complex* const* sources, Complex* const* targets,
               const PendingDamping& pending) override {
    const DiagonalTable& table = tables_[index];
    const auto kernel = pending.damping != nullptr ? table.damping_kernel : table.kernel;
    share_out(size_, sharing_grain, [&](std::size_t begin, std::size_t end, unsigned /*member*/) {
      kernel(table, sources, targets, pending, begin, end);
    });
  }

  std::optional<std::size_t> damped_source(std::size_t index) const override {
    const DiagonalTable& table = tables_[index];
    return table.targets == 1 && table.sources > 1 ? std::optional(newest_slope(table.sources))
                                                   : std::nullopt;
  }

 private:
  void fill_pack(const WeightRecipe& recipe, const Complex* basis, std::size_t mode) {
    for (std::size_t index = 0; index < tables_.size(); ++index) {
      Complex* out = &tables_[index].weights[mode * recipe.tables[index].size()];
      for (const std::vector<WeightRecipe::Ingredient>& parts : recipe.tables[index]) {
        WidePack weight{};
        for (const WeightRecipe::Ingredient& part : parts) {
          weight = weight + part.coefficient * WidePack::load(basis + part.function * pack_width);
        }
        weight.store(out);
        out += pack_width;
      }
    }
  }

  std::size_t size_;
  std::vector<DiagonalTable> tables_;
};

}  // namespace

std::unique_ptr<Weights> make_diagonal_weights(const Scheme& scheme, const BlockOperator& linear,
                                               double h) {
  return std::make_unique<DiagonalWeights>(scheme, linear.entries(), h);
}

}  // namespace phistep::detail
