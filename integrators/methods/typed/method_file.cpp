#include <phistep/integrators/error.hpp>
#include <phistep/integrators/methods/catalogue.hpp>
#include <phistep/integrators/methods/families.hpp>
#include <phistep/integrators/methods/order_conditions.hpp>
#include <phistep/integrators/methods/typed/interpreter.hpp>
#include <phistep/integrators/methods/typed/method_file.hpp>
#include <phistep/support/files/file.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/toml/toml.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <sstream>
#include <utility>

namespace phistep::detail {
namespace {

using typed::Interpreter;
using typed::Mistake;

constexpr std::size_t most_entries = 1000;
constexpr std::size_t most_stages = 64;
/// The stability of a method takes the eigenvalues of a matrix of this size.
constexpr std::size_t most_carried = 24;
/// Each weight is an array of the size of the solution.
constexpr std::size_t most_weights = 4000;

class MethodReader {
 public:
  MethodReader(const file::Source& source, const Value& table) : source_(source), table_(table) {}

  Method read(std::string name) {
    const std::vector<std::string> keys{"order", "description", "source",     "where", "c",
                                        "a",     "b",           "b_embedded", "start", "step"};
    for (const Value& entry : table_.items) {
      if (std::ranges::count(keys, entry.key) > 0) continue;
      fail({.where = entry.key_where, .label = entry.label},
           find("equation") != nullptr ? "this is a problem file, not a method file"
                                       : unknown_name("key", entry.key, keys));
    }
    for (const Value& definition : items_of("where")) assign(definition);
    Scheme scheme = find("step") != nullptr ? from_assignments() : from_tableau();
    if (count_weights(scheme) > most_weights) {
      fail(table_, fmt::format("the method has more than the limit of {} weights", most_weights));
    }
    if (count_evaluations(scheme.step) == 0) fail(table_, "the new y does not depend on N");

    FoundOrder found = find_order(scheme);
    if (is_splitting(scheme)) {
      found.order = std::min(found.order, substep_tableau(found.order).order);
    }
    scheme.exponential = is_exact_for_linear(scheme);
    scheme.claimed_order = claimed_order();
    scheme.failed_condition = std::move(found.failure);
    if (find("step") == nullptr && has_only_numbers_ && found.order == 1) {
      scheme.failed_condition +=
          "; a tableau's weights are functions of z, so for a classical method see 'phistep method "
          "rk4 --print'";
    }
    if (estimate_ != nullptr && found.order > 0) {
      scheme.estimate_order = find_estimate_order(scheme, found.order);
      if (scheme.estimate_order == 0 || scheme.estimate_order > found.order) {
        fail(*estimate_,
             scheme.estimate_order == 0
                 ? "the estimate must be the difference of two results of order 1 or more"
                 : "the estimate is zero, or far smaller than the error of a step");
      }
    }
    if (!scheme.history.empty()) add_opening(scheme, starting_scheme(found.order));
    return make_method({std::move(name), found.order, text_of("description"), text_of("source")},
                       std::move(scheme));
  }

 private:
  [[noreturn]] void fail(const Value& value, std::string_view cause) const {
    if (value.label.empty()) source_.fail(value.where, cause);
    throw InputError(value.label + ": " + std::string(cause));
  }

  /// Gives a Mistake of `work` its place in the text `value`.
  template <class Work>
  auto within(const Value& value, const Work& work) const try {
    return work();
  } catch (const Mistake& mistake) {
    fail({.where = source_.within_string(value.where, mistake.offset), .label = value.label},
         mistake.cause);
  }

  const Value* find(std::string_view key) const {
    const auto found = std::ranges::find(table_.items, key, &Value::key);
    return found == table_.items.end() ? nullptr : &*found;
  }

  std::span<const Value> items_of(const Value& list, std::string_view name) const {
    if (list.kind != Value::Kind::list) fail(list, fmt::format("{} must be a list in [ ]", name));
    if (list.items.size() > most_entries) {
      fail(list, fmt::format("{} has more than the limit of {} entries", name, most_entries));
    }
    return list.items;
  }

  std::span<const Value> items_of(std::string_view key) const {
    const Value* const list = find(key);
    return list == nullptr ? std::span<const Value>() : items_of(*list, quote(key));
  }

  /// On one line, since it is printed in tables and comments.
  std::string text_of(std::string_view key) const {
    const Value* const value = find(key);
    if (value == nullptr) return "";
    if (value->kind != Value::Kind::text) fail(*value, quote(key) + " must be a text in quotes");
    std::string text = value->text;
    std::ranges::replace_if(
        text, [](unsigned char byte) { return byte < ' ' || byte == 0x7F; }, ' ');
    return text;
  }

  int claimed_order() const {
    const Value* const claim = find("order");
    if (claim == nullptr) return 0;
    std::string_view text = claim->text;
    const double order =
        claim->kind == Value::Kind::number ? claim->number.real() : take_decimal(text).value_or(0);
    if (!text.empty() || !(order >= 1 && order <= 99) || order != std::round(order)) {
      fail(*claim, "'order' must be a whole number from 1 to 99");
    }
    return static_cast<int>(order);
  }

  typed::Assignment parsed(const Value& line) const {
    if (line.kind != Value::Kind::text) {
      fail(line, "expected an assignment in quotes, such as \"a = exp(z)*y\"");
    }
    return within(line, [&] { return typed::parse_assignment(line.text); });
  }

  /// Returns the name that is assigned to.
  std::string assign(const Value& line) {
    const typed::Assignment assignment = parsed(line);
    within(line, [&] { interpreter_.assign(assignment); });
    assigned_in_[assignment.name] = &line;
    return assignment.name;
  }

  Register value_of(const std::string& name) {
    const auto line = assigned_in_.find(name);
    return within(line == assigned_in_.end() ? table_ : *line->second,
                  [&] { return interpreter_.value_of(name); });
  }

  Weight weight_of(const Value& entry) {
    const bool is_number = entry.kind == Value::Kind::number && entry.number.imag() == 0;
    if (!is_number && entry.kind != Value::Kind::text) {
      fail(entry, "expected a real number, or a formula in quotes");
    }
    return within(entry, [&] {
      const auto weight =
          interpreter_
              .evaluate(is_number ? typed::Formula{.kind = typed::Formula::Kind::number,
                                                   .offset = 0,
                                                   .number = entry.number.real()}
                                  : typed::parse_formula(entry.text))
              .weight();
      if (!weight) throw Mistake{0, "an entry of a tableau is a function of z alone, without h"};
      has_only_numbers_ = has_only_numbers_ && typed::Quantity::of(*weight).number();
      return *weight;
    });
  }

  /// `count` weights, or up to `most`. Zeros may follow, as in a square matrix.
  std::vector<Weight> row_of(const Value& row, const std::string& name, std::size_t count,
                             std::size_t most) {
    std::vector<Weight> weights;
    for (const Value& entry : items_of(row, name)) weights.push_back(weight_of(entry));
    while (weights.size() > count && weights.back().parts.empty()) weights.pop_back();
    if (weights.size() < count || weights.size() > most) {
      fail(row, fmt::format("{} has {} weights and needs {}, one for each stage before it", name,
                            row.items.size(), count));
    }
    return weights;
  }

  Scheme from_tableau() {
    const Value* const b = find("b");
    if (b == nullptr) fail(table_, "a method needs a tableau ('c', 'a' and 'b') or a 'step'");
    if (const Value* const start = find("start")) fail(*start, "'start' needs a 'step'");
    const std::span<const Value> nodes = items_of("c");
    const std::span<const Value> rows = items_of("a");
    if (nodes.size() != rows.size() || nodes.size() >= most_stages) {
      fail(*find(nodes.empty() ? "a" : "c"),
           fmt::format("'c' has {} nodes and 'a' {} rows; both leave out the first stage, and have "
                       "at most {}",
                       nodes.size(), rows.size(), most_stages - 1));
    }
    ExponentialTableau tableau;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const auto node = typed::Quantity::of(weight_of(nodes[i])).number();
      if (!node || std::abs(*node) > typed::longest_lag) {
        fail(nodes[i], fmt::format("a node must be a number from -{0} to {0}", typed::longest_lag));
      }
      if (i == 0 && *node == 0) fail(nodes[0], "leave out the first stage, whose node is 0");
      tableau.push_back(
          {*node, row_of(rows[i], fmt::format("row {} of 'a'", i + 1), i + 1, i + 1)});
    }
    const std::size_t stages = rows.size() + 1;
    tableau.push_back({1, row_of(*b, "'b'", stages, stages)});
    estimate_ = find("b_embedded");
    if (estimate_ == nullptr) return exponential_runge_kutta(tableau);
    return exponential_runge_kutta(tableau, row_of(*estimate_, "'b_embedded'", stages, stages + 1));
  }

  /// Runs the assignments of 'step', and returns the new y.
  Register run_step() {
    const Value* last = find("step");
    std::string last_name;
    for (const Value& line : items_of("step")) {
      const std::string name = assign(line);
      if (name == "error") {
        estimate_ = &line;
      } else {
        std::tie(last, last_name) = std::pair(&line, name);
      }
    }
    if (last_name != "y") fail(*last, "the last assignment of 'step' must give the new y");
    return value_of("y");
  }

  Scheme from_assignments() {
    for (const char* const key : {"c", "a", "b", "b_embedded"}) {
      if (const Value* const entry = find(key)) {
        fail(*entry, "give a tableau or a 'step', not both");
      }
    }
    if (find("start") != nullptr) return with_start();
    const Register result = run_step();
    if (estimate_ == nullptr) return interpreter_.graph.to_scheme(result);
    if (interpreter_.graph.has_history()) {
      fail(*estimate_, "only a one-step method can adapt steps");
    }
    return interpreter_.graph.to_scheme(result, value_of("error"));
  }

  /// The vectors of 'start' that 'step' reads before it assigns to them, with y first.
  std::vector<std::string> carried_names() const {
    std::vector<std::string> carried{"y"};
    std::set<std::string> seen{"y"};
    const std::function<void(const typed::Formula&)> read = [&](const typed::Formula& formula) {
      std::ranges::for_each(formula.operands, read);
      const auto given = interpreter_.names.find(formula.name);
      if (given != interpreter_.names.end() && given->second.has_vector() &&
          seen.insert(formula.name).second) {
        carried.push_back(formula.name);
      }
    };
    for (const Value& line : items_of("step")) {
      const typed::Assignment assignment = parsed(line);
      read(assignment.value);
      seen.insert(assignment.name);
    }
    return carried;
  }

  Scheme with_start() {
    for (const Value& line : items_of("start")) assign(line);
    const std::vector<std::string> carried = carried_names();
    if (carried.size() > most_carried) {
      fail(*find("start"), fmt::format("a method may carry at most {} vectors", most_carried));
    }
    std::vector<StepGraph::Carry> starts;
    starts.reserve(carried.size());
    for (const std::string& name : carried) starts.push_back({{}, value_of(name)});
    starts[0].before = solution;
    const StepGraph start = std::exchange(interpreter_.graph, {});

    std::erase_if(interpreter_.names, [](const auto& entry) { return entry.second.has_vector(); });
    std::vector<StepGraph::Carry> steps;
    for (std::size_t i = 0; i < carried.size(); ++i) {
      const Register given =
          i == 0 ? solution : interpreter_.graph.input(start.time_of(starts[i].after));
      interpreter_.names[carried[i]] = typed::Quantity::of(given);
      steps.push_back({given, given});
    }
    run_step();
    for (std::size_t i = 0; i < carried.size(); ++i) steps[i].after = value_of(carried[i]);
    if (start.has_history() || interpreter_.graph.has_history() || estimate_ != nullptr) {
      fail(*find("start"), "a method with a 'start' can have no y[-1], N[-1] or error");
    }
    Scheme scheme{.carried = carried.size()};
    start.write(scheme, scheme.start, starts);
    interpreter_.graph.write(scheme, scheme.step, steps);
    return scheme;
  }

  const file::Source& source_;
  const Value& table_;
  Interpreter interpreter_;
  std::map<std::string, const Value*> assigned_in_;
  bool has_only_numbers_ = true;
  /// Where the embedded estimate is given, if there is one.
  const Value* estimate_ = nullptr;
};

}  // namespace

bool is_method_file(std::string_view name) {
  return lowercase_suffix(name) == ".toml";
}

Method read_method(std::istream& input, const std::filesystem::path& path) {
  const file::Source source(input, path.string());
  return MethodReader(source, file::read_toml(source)).read(path.filename().string());
}

Method read_method_file(const std::filesystem::path& path) {
  std::ifstream input = open_input(path);
  Method method = read_method(input, path);
  Scheme scheme = *method.scheme;
  scheme.file = path.string();
  method.scheme = std::make_shared<const Scheme>(std::move(scheme));
  return method;
}

Method read_method(const Value& table, const std::string& name) {
  std::istringstream nothing;
  return MethodReader(file::Source(nothing, name), table).read(name);
}

}  // namespace phistep::detail
