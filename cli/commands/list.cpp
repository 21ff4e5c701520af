#include <phistep/cli/command.hpp>
#include <phistep/cli/messages.hpp>
#include <phistep/integrators/methods/catalogue.hpp>
#include <phistep/problems/internal/model.hpp>
#include <phistep/reproduce/reproduce.hpp>

#include <fmt/format.h>

namespace phistep::cli {
namespace {

std::string entry(std::string_view name, std::string_view text) {
  return fmt::format("  {:<22} {}\n", name, text);
}

std::string problem_entries() {
  std::string text = "Problems (or the path of a problem file):\n";
  for (const std::string& name : detail::model_names()) {
    const detail::Model problem = detail::load_model(name);
    std::string parameters;
    for (const auto& [parameter, value] : problem.about.parameters) {
      parameters += fmt::format("{}{}={:g}", parameters.empty() ? " [" : " ", parameter, value);
    }
    text += entry(name, problem.about.description + parameters + (parameters.empty() ? "" : "]"));
  }
  return text;
}

std::string method_entries() {
  std::string text = fmt::format("{:<24} order  N/step  --tol\n", "Methods:");
  for (const auto& [family, members] : detail::methods_by_family()) {
    text += fmt::format(" {}\n", title_of(family));
    for (const Method& method : members) {
      const char* const adaptive = !detail::can_adapt_steps(method)        ? "no"
                                   : detail::has_embedded_estimate(method) ? "pair"
                                                                           : "yes";
      text += entry(method.name,
                    fmt::format("{:>5}  {:>6}  {:<5}  {}", method.order,
                                method.evaluations_per_step, adaptive, method.description));
    }
  }
  return text +
         " Also esdc:NODES:SWEEPS, epbm:NODES:CORRECTIONS[:ALPHA], or the path of a method file.\n";
}

std::string stabilizer_entries() {
  return "Stabilizers:\n" +
         entry("auto", "the least spectral repartitioning that keeps spurious growth harmless") +
         entry("none", "the method as it is") +
         entry("spectral:RHO", "adds -tan(RHO) |L| to L and takes it from N") +
         entry("laplacian:RHO",
               "the same with -tan(RHO) c k^2, c being the size of L's leading coefficient") +
         entry("shift:EPS", "the same with -EPS") +
         entry("hyperP:GAMMA",
               "adds the hyperviscosity -h^(order+1) GAMMA k^P to L alone; P is even");
}

std::string figure_entries() {
  std::string text = "Figures:\n";
  for (const reproduce::FigureName& figure : reproduce::figure_names()) {
    text += entry(figure.name, figure.title);
  }
  return text;
}

Exit run_list(const CommandLine& /*arguments*/, const Host& /*host*/) {
  print(problem_entries() + '\n' + method_entries() + '\n' + stabilizer_entries() + '\n' +
        figure_entries());
  return Exit::done;
}

}  // namespace

Command list_command() {
  return {"list", "List the built-in problems, methods, stabilizers and figures", {}, {}, run_list};
}

}  // namespace phistep::cli
