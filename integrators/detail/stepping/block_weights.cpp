#include <phistep/integrators/detail/stepping/group_weights.hpp>
#include <phistep/support/thread_team.hpp>

#include <algorithm>

namespace phistep::detail {
namespace {

/// A diagonal L is one field, whose arrays the stepper pads.
class DiagonalWeights final : public Weights {
 public:
  DiagonalWeights(const Scheme& scheme, const BlockOperator& linear, double h)
      : size_(linear.size()), group_(scheme, WeightRecipe(scheme, h), linear, {0}, h) {}

  void combine(std::size_t table, std::span<Complex* const> sources,
               std::span<Complex* const> targets, const PendingDamping& pending) override {
    share_out(size_, sharing_grain, [&](std::size_t begin, std::size_t end, unsigned /*member*/) {
      group_.multiply(table, sources.data(), targets.data(), pending, begin, end);
    });
  }

  bool can_damp() const override { return true; }

 private:
  std::size_t size_;
  GroupWeights group_;
};

class BlockWeights final : public Weights {
 public:
  BlockWeights(const Scheme& scheme, const BlockOperator& linear, double h)
      : blocks_(linear.blocks()), fields_(coupled_groups(linear)) {
    // Nothing may throw on the threads that evaluate them.
    const auto is_bounded = [h](Complex entry) {
      return h * (std::abs(entry.real()) + std::abs(entry.imag())) < 1e300;
    };
    if (!std::ranges::all_of(linear.entries(), is_bounded)) {
      throw InputError("the step size times L is not finite");
    }
    const WeightRecipe recipe(scheme, h);
    for (const FieldGroup& fields : fields_) {
      groups_.emplace_back(scheme, recipe, linear, fields, h);
    }
    const std::size_t most_arrays = 2 * max_terms * std::min(linear.width(), max_coupled_fields);
    addresses_.reserve(most_arrays);
    tail_values_.resize(most_arrays * most_lanes);
    for (std::size_t i = 0; i < most_arrays; ++i) tails_.push_back(&tail_values_[i * most_lanes]);
  }

  void combine(std::size_t table, std::span<Complex* const> sources,
               std::span<Complex* const> targets, const PendingDamping& /*pending*/) override {
    for (std::size_t group = 0; group < groups_.size(); ++group) {
      addresses_.clear();
      for (const auto& arrays : {sources, targets}) {
        for (Complex* const array : arrays) {
          for (const std::size_t field : fields_[group]) {
            addresses_.push_back(array + field * blocks_);
          }
        }
      }
      const std::size_t columns = sources.size() * fields_[group].size();
      share_out(
          whole_, sharing_grain, [&](std::size_t begin, std::size_t end, unsigned /*member*/) {
            groups_[group].multiply(table, addresses_.data(), &addresses_[columns], {}, begin, end);
          });
      if (whole_ < blocks_) combine_tail(groups_[group], table, columns);
    }
  }

 private:
  /// The last pack of a field would run into the next field, so it is worked on in a copy.
  void combine_tail(const GroupWeights& group, std::size_t table, std::size_t columns) {
    const std::size_t count = blocks_ - whole_;
    for (std::size_t i = 0; i < columns; ++i) std::copy_n(addresses_[i] + whole_, count, tails_[i]);
    group.multiply(table, tails_.data(), &tails_[columns], {}, 0, count, whole_);
    for (std::size_t i = columns; i < addresses_.size(); ++i) {
      std::copy_n(tails_[i], count, addresses_[i] + whole_);
    }
  }

  std::size_t blocks_;
  /// The modes in whole packs.
  std::size_t whole_ = blocks_ / most_lanes * most_lanes;
  std::vector<FieldGroup> fields_;
  std::vector<GroupWeights> groups_;
  /// The columns and then the rows of one sum, and copies of their last modes.
  std::vector<Complex*> addresses_;
  std::vector<Complex*> tails_;
  Vector tail_values_;
};

}  // namespace

std::unique_ptr<Weights> make_block_weights(const Scheme& scheme, const BlockOperator& linear,
                                            double h) {
  if (linear.width() == 1) return std::make_unique<DiagonalWeights>(scheme, linear, h);
  return std::make_unique<BlockWeights>(scheme, linear, h);
}

}  // namespace phistep::detail
