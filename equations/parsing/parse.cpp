// The grammar of formulas. It never backtracks over an action, so its time is linear.

#include <phistep/equations/parsing/builder.hpp>
#include <phistep/equations/parsing/parse.hpp>

#include <fmt/format.h>
#include <tao/pegtl.hpp>

namespace phistep::detail::equations {
namespace grammar {

using namespace tao::pegtl;

/// `Rule`, and when it has matched, a call of `Method` with the matched text. Final, because a
/// rule derived from it would lose the call.
template <class Rule, auto Method>
struct On final : seq<Rule> {};
template <auto Method>
using Do = On<success, Method>;

template <class Rule>
struct Action : nothing<Rule> {};
template <class Rule, auto Method>
struct Action<On<Rule, Method>> {
  template <class Input>
  static auto apply(const Input& input, Builder& builder) {
    builder.read(input.string_view());
    return (builder.*Method)();
  }
};

// clang-format off
struct Blank : star<sor<space, utf8::ranges<U'\u2000', U'\u200B'>,
                        utf8::one<U'\u00A0', U'\u202F', U'\u2060', U'\uFEFF'>>> {};
struct Minus : utf8::one<U'-', U'−', U'–', U'—', U'‐', U'‑'> {};
struct Times : utf8::one<U'*', U'·', U'×', U'⋅', U'∗'> {};
struct Over : utf8::one<U'/', U'÷', U'∕', U'⁄'> {};
struct Caret : sor<one<'^'>, two<'*'>> {};
struct Pi : utf8::one<U'π'> {};
struct Radical : utf8::one<U'√'> {};
struct Letter : sor<alpha, seq<not_at<Pi>, utf8::ranges<U'Α', U'ω', U'ϑ', U'ϵ', U'µ'>>> {};
struct NameTail : sor<Letter, digit, seq<one<'_'>, not_at<one<'{'>>>> {};
struct Name : seq<Letter, star<NameTail>> {};
struct Delta : utf8::one<U'Δ'> {};
struct NameBeforeDelta : seq<not_at<Delta>, Letter, star<not_at<Delta>, NameTail>, at<Delta>> {};
struct Digits : plus<digit> {};
struct Superscript : plus<utf8::ranges<U'²', U'³', U'⁴', U'⁹', U'¹', U'¹', U'⁰'>> {};
struct Number : seq<sor<seq<Digits, opt<one<'.'>, star<digit>>>, seq<one<'.'>, Digits>>,
                    opt<one<'e', 'E'>, opt<sor<one<'+'>, Minus>>, Digits>,
                    opt<one<'i', 'j'>, not_at<NameTail>>> {};

// Between bars, a bar after an operand closes them; elsewhere it opens a factor, as in 2|u|.
template <bool InBars> struct Sum;
struct Signed;

template <char Open, char Close>
struct Enclosed : seq<On<one<Open>, &Builder::open>, Blank, Sum<Open == '|'>,
                      sor<On<one<Close>, &Builder::close>, Do<&Builder::refuse_rest>>> {};
struct Group : sor<Enclosed<'(', ')'>, Enclosed<'[', ']'>, Enclosed<'{', '}'>> {};
using Modulus = On<Enclosed<'|', '|'>, &Builder::modulus>;

template <char Open, char Close>
struct Listed : seq<On<one<Open>, &Builder::open>, Blank, Sum<false>, star<one<','>, Blank, Sum<false>>,
                    sor<On<one<Close>, &Builder::close>, Do<&Builder::refuse_rest>>> {};
struct Argument : seq<Blank, Do<&Builder::begin_list>,
                      sor<Listed<'(', ')'>, Listed<'[', ']'>, Listed<'{', '}'>, Do<&Builder::refuse_call>>> {};
struct CallExponent : sor<On<Superscript, &Builder::superscript>,
                          seq<Caret, On<Digits, &Builder::literal>>> {};
struct Call : seq<On<Name, &Builder::begin_call>,
                  sor<On<seq<CallExponent, Argument>, &Builder::end_raised_call>,
                      On<Argument, &Builder::end_call>>> {};

using Subscript = On<seq<one<'_'>, sor<seq<one<'{'>, star<alnum>, one<'}'>>, star<alnum>>, Blank>,
                     &Builder::subscript>;
struct Atom : sor<On<Number, &Builder::literal>,
                  seq<sor<Call, On<NameBeforeDelta, &Builder::name_before_delta>,
                          On<sor<Name, Pi>, &Builder::name>, Group, Modulus>,
                      star<Subscript>>> {};
using Root = On<seq<Radical, sor<Atom, Do<&Builder::refuse_operand>>>, &Builder::root>;
struct Exponent : sor<seq<On<Superscript, &Builder::superscript>, Blank>,
                      seq<Blank, Caret, Blank, Signed>> {};
struct Power : seq<sor<Atom, Root>, opt<On<Exponent, &Builder::raise>>, Blank> {};

struct Partial : utf8::one<U'∂'> {};
struct Nabla : utf8::one<U'∇', U'∆'> {};
template <bool InBars>
struct AtFactor : at<sor<Letter, Pi, Radical, Partial, Nabla, one<'(', '[', '{'>,
                         std::conditional_t<InBars, failure, one<'|'>>>> {};

// Derivatives as they are printed: ∂ₓ²u, ∂_x u, ∂/∂x u, ∂²u/∂x∂y, Δu, ∇⁴u.
struct Raised : sor<Superscript, seq<Caret, sor<Digits, seq<one<'{'>, Digits, one<'}'>>>>> {};
struct Along : one<'x', 'y', 'z', 't'> {};
struct Lowered : sor<seq<one<'_'>, sor<plus<Along>, seq<one<'{'>, plus<Along>, one<'}'>>>>,
                     plus<utf8::one<U'ₓ', U'ᵧ', U'ₜ'>>,
                     seq<plus<Along>, not_at<NameTail>, not_at<Blank, Over>>> {};
struct Denominator : seq<Over, plus<Blank, Partial, Along, not_at<NameTail>, opt<Raised>>> {};
struct PartialSign : seq<Partial, sor<seq<opt<Raised>, Blank, Denominator>, seq<Raised, Lowered>,
                                      seq<Lowered, opt<Raised>>>> {};
using LaplacianSign = sor<On<seq<Nabla, opt<Raised>, Blank>, &Builder::begin_sign>,
                          On<seq<Delta, opt<Raised>, Blank, AtFactor<false>>, &Builder::begin_delta>>;
struct Derivative;
struct Operand : seq<Blank, Do<&Builder::descend>,
                     sor<Derivative, seq<not_at<Number>, Atom, Blank>, Do<&Builder::refuse_sign>>,
                     opt<at<sor<Superscript, Caret, seq<not_at<Partial>, AtFactor<true>>>>,
                         Do<&Builder::refuse_reach>>,
                     Do<&Builder::ascend>> {};
struct Derivative : sor<On<seq<On<PartialSign, &Builder::begin_sign>, Operand>, &Builder::end_partial>,
                        On<seq<LaplacianSign, Operand>, &Builder::end_laplacian>,
                        seq<On<seq<Partial, opt<Raised>>, &Builder::begin_sign>, Blank,
                            sor<seq<Power, On<Denominator, &Builder::end_quotient>, Blank>,
                                Do<&Builder::refuse_sign>>>> {};

struct Signed : seq<Do<&Builder::descend>,
                    sor<On<seq<Minus, Blank, Signed>, &Builder::negate>, seq<one<'+'>, Blank, Signed>,
                        On<sor<Derivative, Power>, &Builder::end_factor>, Do<&Builder::refuse_operand>>,
                    Do<&Builder::ascend>> {};

template <bool InBars>
struct Divisor : seq<On<seq<Over, Blank, Signed>, &Builder::divide>,
                     opt<AtFactor<InBars>, Do<&Builder::refuse_divisor>>> {};
template <bool InBars>
using Product = On<seq<Do<&Builder::begin_list>, Signed,
                        star<sor<seq<Times, Blank, Signed>, Divisor<InBars>,
                                 seq<AtFactor<InBars>, Signed>>>>, &Builder::end_product>;
template <bool InBars>
struct Term : sor<On<seq<Minus, Blank, Product<InBars>>, &Builder::negate>, Product<InBars>> {};
template <bool InBars>
struct Sum : seq<On<seq<Do<&Builder::begin_list>, Term<InBars>,
                        star<at<sor<one<'+'>, Minus>>, Term<InBars>>>, &Builder::end_sum>> {};

struct End : sor<eof, Do<&Builder::refuse_rest>> {};
struct Formula : seq<Blank, Sum<false>, End> {};
struct Equation : seq<Blank, Sum<false>,
                      sor<one<'='>, On<eof, &Builder::refuse_one_side>, End>,
                      On<Formula, &Builder::subtract>> {};
// clang-format on

template <class Rule>
Expression read(std::string_view text, const Scope& scope) {
  if (text.size() > max_formula_bytes) {
    throw FormulaError(
        fmt::format("the formula is longer than the limit of {} bytes", max_formula_bytes));
  }
  Builder builder(text, scope);
  try {
    parse<Rule, Action>(memory_input<tracking_mode::lazy>(text.data(), text.size(), ""), builder);
  } catch (const FormulaError& error) {
    throw FormulaError(error.what(), builder.offset());
  }
  return builder.pop();
}

}  // namespace grammar

Expression parse_formula(std::string_view text, const Scope& scope) {
  return grammar::read<grammar::Formula>(text, scope);
}

Expression parse_equation(std::string_view text, const Scope& scope) {
  return grammar::read<grammar::Equation>(text, scope);
}

std::string_view leading_name(std::string_view text) {
  tao::pegtl::memory_input<> input(text.data(), text.size(), "");
  return text.substr(0, tao::pegtl::parse<grammar::Name>(input) ? input.byte() : 0);
}

bool is_name(std::string_view text) {
  return !text.empty() && leading_name(text) == text;
}

}  // namespace phistep::detail::equations
