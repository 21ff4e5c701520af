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
  std::size_t place = 1 + function.order;
  for (auto group = groups.begin(); !same_group(*group, function); ++group) {
    place += group->order + 1;
  }
  return place;
}

/// Adds the products that are not yet in `recipe`.
std::size_t place_of(WeightRecipe& recipe, const std::vector<BasisFunction>& factors) {
  if (factors.empty()) return 0;
  std::size_t place = place_of(recipe.groups, factors[0]);
  for (std::size_t i = 1; i < factors.size(); ++i) {
    const std::pair product(place, place_of(recipe.groups, factors[i]));
    const auto known = std::ranges::find(recipe.products, product);
    place = recipe.functions - (recipe.products.end() - known);
    if (known != recipe.products.end()) continue;
    recipe.products.push_back(product);
    ++recipe.functions;
  }
  return place;
}

}  // namespace

WeightRecipe::WeightRecipe(const Scheme& scheme, double h) {
  for (const WeightTable& table : scheme.tables) {
    for (const std::vector<Weight>& row : table.rows) {
      for (const Weight& weight : row) {
        for (const Weight::Multiple& part : weight.parts) {
          for (const BasisFunction& factor : part.factors) include_function(groups, factor);
        }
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
              {place_of(*this, part.factors), part.coefficient * (table.slopes[source] ? h : 1)});
        }
      }
    }
  }
}

}  // namespace phistep::detail
