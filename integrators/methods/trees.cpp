#include <phistep/integrators/methods/trees.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace phistep::detail {

Trees trees_up_to(int order, Leaves leaves) {
  using Root = Tree::Root;
  Trees trees(1);
  // The index of the first tree of each order.
  std::vector<std::size_t> first{0};
  for (int size = 1; size <= order; ++size) {
    first.push_back(trees.size());
    if (size == 1 && leaves != Leaves::none) trees.push_back({Root::nonlinear, 1});
    if (size == 1 && leaves == Leaves::of_time_too) trees.push_back({Root::time, 1});
    for (std::size_t stem = 0; stem < first[size]; ++stem) {
      const Tree base = trees[stem];
      if (base.root != Root::nonlinear) continue;
      const int rest = size - base.order;
      // Branches are added in the order of their indices, so that each tree arises once.
      for (std::size_t branch = first[rest]; branch < first[rest + 1]; ++branch) {
        if (branch < base.branch) continue;
        const double density = size * base.density / base.order * trees[branch].density;
        trees.push_back({Root::nonlinear, size, density, stem, branch});
      }
    }
    for (std::size_t branch = first[size - 1]; branch < first[size]; ++branch) {
      if (trees[branch].root == Root::time) continue;
      trees.push_back({Root::linear, size, size * trees[branch].density, 0, branch});
    }
  }
  return trees;
}

std::string differential(const Trees& trees, std::size_t index) {
  const Tree* tree = &trees[index];
  if (tree->root == Tree::Root::none) return "y";
  if (tree->root == Tree::Root::linear) return "L " + differential(trees, tree->branch);
  std::string derivatives;
  std::vector<std::string> arguments;
  for (; tree->order > 1; tree = &trees[tree->stem]) {
    const bool is_time = trees[tree->branch].root == Tree::Root::time;
    derivatives += is_time ? 't' : 'y';
    if (!is_time) arguments.push_back(differential(trees, tree->branch));
  }
  if (derivatives.empty()) return "N";
  if (arguments.empty()) return fmt::format("N_{}", derivatives);
  return fmt::format("N_{}({})", derivatives, fmt::join(arguments, ", "));
}

}  // namespace phistep::detail
