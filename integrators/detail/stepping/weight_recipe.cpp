#include <phistep/integrators/detail/stepping/weights.hpp>

#include <algorithm>

namespace phistep::detail {
namespace {

bool same_group(const BasisFunction& a, const BasisFunction& b) {
  return a.kind == b.kind && a.scale == b.scale;
}

void include_function(std::vector<BasisFunction>& groups, const BasisFunction& function) {
  for (BasisFunction& group : groups) {
    if (!same_group(group, function)) continue;
    group.order = std::max(group.order, function.order);
    return;
  }
  groups.push_back(function);
}

std::size_t place_of(const std::vector<BasisFunction>& groups, const BasisFunction& function) {
  std::size_t place = function.order;
  for (auto group = groups.begin(); !same_group(*group, function); ++group) {
    place += group->order + 1;
  }
  return place;
}

}  // namespace

WeightRecipe::WeightRecipe(const Scheme& scheme, double h) {
  for (const WeightTable& table : scheme.tables) {
    for (const std::vector<Weight>& row : table.rows) {
      for (const Weight& weight : row) {
        for (const Weight::Multiple& part : weight.parts) include_function(groups, part.function);
      }
    }
  }
  for (const BasisFunction& group : groups) functions += group.order + 1;

  for (const WeightTable& table : scheme.tables) {
    auto& weights = tables.emplace_back();
    for (const std::vector<Weight>& row : table.rows) {
      for (std::size_t source = 0; source < row.size(); ++source) {
        auto& parts = weights.emplace_back();
        parts.reserve(row[source].parts.size());
        for (const Weight::Multiple& part : row[source].parts) {
          parts.push_back(
              {place_of(groups, part.function), part.coefficient * (table.slopes[source] ? h : 1)});
        }
      }
    }
  }
}

}  // namespace phistep::detail
