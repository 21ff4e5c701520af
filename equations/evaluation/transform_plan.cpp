#include <phistep/equations/evaluation/compile.hpp>
#include <phistep/equations/evaluation/transform_plan.hpp>

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>
#include <utility>

namespace phistep::detail::equations {
namespace {

/// Rearrangements that save transforms in some equations and cost some in others.
struct Tactics {
  /// (f)_x + (g)_x as (f + g)_x. Otherwise (f)_x + (f)_y share the transform of f.
  bool group_by_order = true;
  /// u*u_x as (u^2/2)_x.
  bool flux_form = false;
  /// f*u_x + f*u_y as f*(u_x + u_y), with one transform for the bracket.
  bool merge_derivatives = false;
};

/// `factor`, which depends at most on t, times a derivative of `field`.
struct Piece {
  Expression factor;
  Expression field;
  Order order;
};

/// The highest degree of a product whose kept modes are free of aliasing.
int exact_degree(Dealias dealias) {
  if (dealias == Dealias::none) return 1;
  return dealias == Dealias::half ? 3 : 2;
}

/// Turns v^p*v_x, where v is u or a derivative of u, into (v^(p+1))_x/(p+1) if aliasing allows.
Piece in_flux_form(const Piece& piece, Dealias dealias) {
  const std::vector<Expression> factors = factors_of(piece.field);
  if (factors.size() != 2) return piece;
  for (const std::size_t first : {0, 1}) {
    const WholePower raised = as_whole_power(factors[first]);
    const auto lower = order_of_u(raised.base);
    const auto higher = order_of_u(factors[1 - first]);
    const int degree = raised.exponent + 1;
    if (!lower || !higher || degree < 2 || degree > exact_degree(dealias)) continue;
    const Order step{(*higher)[0] - (*lower)[0], (*higher)[1] - (*lower)[1]};
    if (step != Order{1, 0} && step != Order{0, 1}) continue;
    return {quotient(piece.factor, number(degree)),
            power(raised.base, number(degree)),
            {piece.order[0] + step[0], piece.order[1] + step[1]}};
  }
  return piece;
}

void find_pieces(const Expression& factor, const Expression& expression,
                 std::vector<Piece>& pieces) {
  for (const Expression& term : terms_of(expression)) {
    const Separated parts = separate(term, is_uniform);
    const Expression outer = product({factor, parts.chosen});
    if (parts.rest->kind == Kind::sum) {
      find_pieces(outer, parts.rest, pieces);
    } else if (parts.rest->kind == Kind::derivative) {
      pieces.push_back({outer, parts.rest->operands[0], parts.rest->order});
    } else {
      pieces.push_back({outer, parts.rest, {}});
    }
  }
}

class Planner {
 public:
  Planner(const Grid& grid, Tactics tactics)
      : dealias_(grid.dealias()),
        tactics_(tactics),
        inputs_{[this](const Expression& input) { return array_of(input); }, grid.kind(),
                tactics.merge_derivatives} {}

  TransformPlan for_modes(const Expression& expression) {
    plan_.result = parts_of(expression);
    return std::move(plan_);
  }

  TransformPlan for_values(const Expression& expression) {
    plan_.result = compile(expression, inputs_, FieldKind::real);
    return std::move(plan_);
  }

 private:
  /// Joins the pieces that can share a transform.
  std::vector<Piece> grouped(const std::vector<Piece>& pieces) const {
    std::vector<Piece> result;
    using Key = std::tuple<Order, bool, std::string>;
    std::map<Key, std::pair<Expression, std::vector<Expression>>> groups;
    for (Piece piece : pieces) {
      if (tactics_.flux_form) piece = in_flux_form(piece, dealias_);
      const bool steady = is_steady(piece.field);
      if (is_u(piece.field) || !(steady || tactics_.group_by_order)) {
        result.push_back(piece);
        continue;
      }
      // Forcing f(t)*g(x) keeps its f outside, so that g is transformed only once.
      const Expression outside = steady ? without_coefficient(piece.factor) : number(1);
      const Expression inside = steady ? number(piece.factor->coefficient) : piece.factor;
      auto& [factor, fields] = groups[Key{piece.order, steady, outside->text}];
      factor = outside;
      fields.push_back(product({inside, piece.field}));
    }
    for (const auto& [key, group] : groups) {
      const Expression field = sum(group.second);
      if (is_number(field, 0)) continue;
      // A multiplier applies the leading coefficient for free.
      const Expression leading = number(terms_of(field)[0]->coefficient);
      result.push_back(
          {product({leading, group.first}),
           field->kind == Kind::sum ? quotient(field, leading) : without_coefficient(field),
           std::get<Order>(key)});
    }
    return result;
  }

  std::vector<SpectralTerm> parts_of(const Expression& expression) {
    std::vector<Piece> pieces;
    find_pieces(number(1), expression, pieces);
    std::vector<SpectralTerm> parts;
    for (const Piece& piece : grouped(pieces)) {
      const SpectralTerm fresh{spectrum_of(piece.field), {}, without_coefficient(piece.factor)};
      auto part = std::find_if(parts.begin(), parts.end(), [&](const SpectralTerm& other) {
        return other.spectrum == fresh.spectrum && other.factor->text == fresh.factor->text;
      });
      if (part == parts.end()) part = parts.insert(part, fresh);
      part->symbol.push_back({piece.factor->coefficient, piece.order});
    }
    return parts;
  }

  std::size_t spectrum_of(const Expression& field) {
    if (is_u(field)) return 0;
    if (const auto found = spectra_.find(field->text); found != spectra_.end()) {
      return found->second;
    }
    const std::size_t spectrum = plan_.spectra++;
    if (is_steady(field)) {
      plan_.forcings.push_back({field, spectrum});
    } else {
      plan_.transforms.emplace_back(Analysis{compile(field, inputs_, inputs_.field), spectrum});
    }
    return spectra_[field->text] = spectrum;
  }

  Place array_of(const Expression& input) {
    if (const auto found = arrays_.find(input->text); found != arrays_.end()) return found->second;
    const std::size_t array = plan_.arrays++;
    if (is_steady(input)) {
      plan_.samplings.push_back({input, array});
    } else {
      plan_.transforms.emplace_back(Synthesis{parts_of(input), array});
    }
    const bool real = is_steady(input) ? input->real : inputs_.field == FieldKind::real;
    return arrays_[input->text] = {Place::Store::input, array, real};
  }

  Dealias dealias_;
  Tactics tactics_;
  Inputs inputs_;
  TransformPlan plan_;
  std::map<std::string, std::size_t> spectra_;
  std::map<std::string, Place> arrays_;
};

}  // namespace

std::size_t TransformPlan::work_arrays() const {
  std::size_t multipliers = 0;
  if (const auto* parts = std::get_if<std::vector<SpectralTerm>>(&result)) {
    multipliers = parts->size();
  }
  for (const auto& transform : transforms) {
    if (const auto* step = std::get_if<Synthesis>(&transform)) multipliers += step->parts.size();
  }
  return arrays + spectra + multipliers;
}

TransformPlan plan_modes(const Expression& expression, const Grid& grid) {
  std::optional<TransformPlan> best;
  for (const bool group_by_order : {true, false}) {
    for (const bool flux_form : {false, true}) {
      for (const bool merge : {false, true}) {
        TransformPlan plan =
            Planner(grid, {group_by_order, flux_form, merge}).for_modes(expression);
        if (!best || plan.transforms.size() < best->transforms.size()) best = std::move(plan);
      }
    }
  }
  return std::move(*best);
}

TransformPlan plan_values(const Expression& expression, const Grid& grid) {
  return Planner(grid, {}).for_values(expression);
}

}  // namespace phistep::detail::equations
