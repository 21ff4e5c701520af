#include <phistep/reproduce/figure.hpp>
#include <phistep/support/text.hpp>

#include <algorithm>

namespace phistep::reproduce {

// One for each file of figures/.
// clang-format off
namespace fig01 { Figure figure(); }
namespace fig02 { Figure figure(); }
namespace fig03 { Figure figure(); }
namespace fig04 { Figure figure(); }
namespace fig05 { Figure figure(); }
namespace fig06 { Figure figure(); }
namespace fig07 { Figure figure(); }
namespace fig08 { Figure figure(); }
namespace fig09 { Figure figure(); }
namespace fig10 { Figure figure(); }
namespace kdv_t1000 { Figure figure(); }
namespace families { Figure figure(); }
namespace waves { Figure figure(); }
namespace splitting { Figure figure(); }
namespace parareal { Figure figure(); }
// clang-format on

namespace {

bool is_named(const Figure& figure, std::string_view name) {
  if (name == figure.name || name == figure.stem) return true;
  if (name.starts_with("fig")) name.remove_prefix(3);
  return figure.name == (name.size() == 1 ? "fig0" : "fig") + std::string(name);
}

const Figure& find_figure(std::string_view name) {
  std::vector<std::string> known;
  for (const Figure& figure : all_figures()) {
    if (is_named(figure, name)) return figure;
    known.push_back(figure.name);
    if (name.find('_') != std::string_view::npos) known.push_back(figure.stem);
  }
  throw InputError(detail::unknown_name("figure", name, known));
}

}  // namespace

const std::vector<Figure>& all_figures() {
  static const std::vector<Figure> figures{
      fig01::figure(), fig02::figure(),     fig03::figure(),     fig04::figure(),
      fig05::figure(), fig06::figure(),     fig07::figure(),     fig08::figure(),
      fig09::figure(), fig10::figure(),     kdv_t1000::figure(), families::figure(),
      waves::figure(), splitting::figure(), parareal::figure()};
  return figures;
}

std::vector<const Figure*> select_figures(std::span<const std::string> names) {
  std::vector<const Figure*> named;
  for (const auto& name : names) named.push_back(&find_figure(name));
  std::vector<const Figure*> selected;
  for (const Figure& figure : all_figures()) {
    if (names.empty() || std::count(named.begin(), named.end(), &figure) > 0) {
      selected.push_back(&figure);
    }
  }
  return selected;
}

Datasets compute(std::span<const Figure* const> figures, const Sizes& sizes,
                 studies::Executor& executor) {
  TaskList plan(sizes);
  for (const Figure* figure : figures) figure->plan(plan);
  return plan.compute(executor);
}

}  // namespace phistep::reproduce
