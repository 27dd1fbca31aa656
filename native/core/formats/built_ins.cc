#include "core/formats/built_ins.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/formats/cbor.h"
#include "core/formats/iso_text.h"

namespace pmc {
namespace {

using Arguments = std::span<const Node>;

constexpr std::string_view kDigits = "0123456789";

[[noreturn]] void refuse(std::string_view expected, const Node& found) {
  std::string text = printText(found, true);
  if (text.size() > 60) text = text.substr(0, 60) + "...";
  throw Error("expected " + std::string(expected) + ", found " + text, ErrorKind::Syntax);
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kSpace = " \t\n\r\f\v";
  size_t start = text.find_first_not_of(kSpace);
  return start == text.npos ? "" : text.substr(start, text.find_last_not_of(kSpace) + 1 - start);
}

std::string lowerCase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c | 0x20) : c;
  return lower;
}

bool areDigits(std::string_view text) { return text.find_first_not_of(kDigits) == text.npos; }

std::string_view withoutSign(std::string_view text) {
  return text.substr(text.starts_with('-') || text.starts_with('+'));
}

// In lower case and without a sign. The exponent's limits are Python's.
bool isDecimal(std::string_view text) {
  if (text == "inf" || text == "infinity") return true;
  if (text.starts_with("nan") || text.starts_with("snan")) return areDigits(text.substr(text.find('a') + 2));
  int64_t exponent = 0;
  if (size_t e = text.find('e'); e != text.npos) {
    std::string_view power = withoutSign(text.substr(e + 1));
    auto parsed = std::from_chars(power.data(), power.data() + power.size(), exponent);
    if (!areDigits(power) || parsed.ec != std::errc() || exponent > INT64_MAX / 2) return false;
    if (text[e + 1] == '-') exponent = -exponent;
    text = text.substr(0, e);
  }
  std::string digits(text);
  if (size_t point = digits.find('.'); point != digits.npos) {
    digits.erase(point, 1);
    exponent -= static_cast<int64_t>(digits.size() - point);
  }
  if (digits.empty() || !areDigits(digits)) return false;
  auto further = static_cast<int64_t>(digits.size() - 1 - std::min(digits.find_first_not_of('0'), digits.size() - 1));
  return exponent + further <= 999'999'999'999'999'999 && exponent >= -1'999'999'999'999'999'997;
}

std::optional<std::string> decimal(std::string_view text) {
  std::string kept(trimmed(text));
  std::erase(kept, '_');
  std::string lower = lowerCase(withoutSign(kept));
  if (!isDecimal(lower)) return std::nullopt;
  if (lower.find('n') == lower.npos) return kept;
  // The words, as Python spells them.
  std::string sign = kept.starts_with('-') ? "-" : "";
  if (lower[0] == 'i') return sign + "Infinity";
  size_t payload = std::min(lower.find_first_of("123456789"), lower.size());
  return sign + (lower[0] == 's' ? "sNaN" : "NaN") + lower.substr(payload);
}

std::optional<std::string> uuid(std::string_view text) {
  if (text.starts_with('{') && text.ends_with('}')) text = text.substr(1, text.size() - 2);
  for (std::string_view prefix : {"urn:", "uuid:"}) text.remove_prefix(text.starts_with(prefix) ? prefix.size() : 0);
  auto bytes = cbor::uuidBytes(lowerCase(text));
  return bytes ? std::optional(cbor::uuidText(*bytes)) : std::nullopt;
}

struct TextForm {
  std::string_view name;
  std::optional<std::string> (*respell)(std::string_view);
  std::string_view expected;
  // For numbers in place of the text: what each is written over, where 0 stands for a digit.
  std::string_view outline = "";
  size_t fewestNumbers = 0;
};

constexpr TextForm kTextForms[] = {
    {"datetime", iso::dateTime, "a date and time such as 2024-01-31T13:45:00+01:00", "0000-00-00T00:00:00.000000", 3},
    {"date", iso::date, "a date such as 2024-01-31", "0000-00-00", 3},
    {"time", iso::time, "a time such as 13:45:00", "00:00:00.000000"},
    {"Decimal", decimal, "a decimal number"},
    {"UUID", uuid, "a UUID"},
};

const TextForm* textFormOf(std::string_view name) {
  auto* form = std::ranges::find(kTextForms, name, &TextForm::name);
  return form == std::end(kTextForms) ? nullptr : form;
}

// JavaScript cannot tell a whole float from an integer.
std::optional<Integer> integerOf(const Node& node) {
  if (auto* integer = node.as<Integer>()) return *integer;
  auto* real = node.as<Real>();
  if (!real || real->value != std::floor(real->value) || std::fabs(real->value) >= 0x1p53) return std::nullopt;
  return Integer::of(static_cast<int64_t>(real->value));
}

Node tupleOf(std::vector<Node> items) { return {Compound{Collection::Tuple, std::move(items)}}; }

// date(2024, 1, 31)
std::optional<std::string> fromNumbers(const TextForm& form, Arguments numbers) {
  if (numbers.size() < form.fewestNumbers) return std::nullopt;
  std::string text(form.outline);
  size_t start = 0;
  for (const Node& number : numbers) {
    auto integer = integerOf(number);
    if (start >= text.size() || !integer || integer->negative || !integer->small()) return std::nullopt;
    size_t end = std::min(form.outline.find_first_not_of('0', start), text.size());
    std::string digits = integer->decimal();
    if (digits.size() > end - start) return std::nullopt;
    text.replace(end - digits.size(), digits.size(), digits);
    start = end + 1;
  }
  return form.respell(text);
}

Node asText(const TextForm& form, Arguments arguments) {
  if (arguments.size() == 1) {
    if (auto* text = arguments[0].as<std::string>()) return {respelledText(form.name, *text)};
    if (form.name == "Decimal") {
      // A float has lost digits by now.
      auto integer = integerOf(arguments[0]);
      if (!integer) refuse("a Decimal's digits in quotes", arguments[0]);
      return {(integer->negative ? "-" : "") + integer->decimal()};
    }
  }
  if (auto text = fromNumbers(form, arguments)) return {std::move(*text)};
  refuse(form.expected, tupleOf({arguments.begin(), arguments.end()}));
}

// Nothing unless there are from `fewest` to `most`, all whole.
std::optional<Node> integers(Arguments arguments, size_t fewest, size_t most) {
  if (arguments.size() < fewest || arguments.size() > most) return std::nullopt;
  std::vector<Node> items;
  for (const Node& argument : arguments) {
    auto integer = integerOf(argument);
    if (!integer) return std::nullopt;
    items.push_back({std::move(*integer)});
  }
  return tupleOf(std::move(items));
}

// As Python's: days, seconds, microseconds, milliseconds, minutes, hours and weeks, each whole or not.
std::optional<Node> timeDelta(Arguments arguments) {
  constexpr double kDay = 86'400e6, kUnits[] = {kDay, 1e6, 1, 1e3, 60e6, 3600e6, 7 * kDay};
  if (auto whole = integers(arguments, 0, 3)) return whole;
  if (arguments.size() > std::size(kUnits)) return std::nullopt;
  double days = 0, microseconds = 0;
  for (size_t i = 0; i < arguments.size(); i++) {
    auto count = realOf(arguments[i]);
    if (!count || !(std::fabs(count->value) < 0x1p53)) return std::nullopt;
    // Whole days apart, so that the rest is small enough to be exact.
    double rest = std::fmod(count->value, std::max(kDay / kUnits[i], 1.0));
    days += std::round((count->value - rest) * kUnits[i] / kDay);
    microseconds += rest * kUnits[i];
  }
  const Node parts[] = {{Real::of(days)}, {Real::of(0)}, {Real::of(std::nearbyint(microseconds))}};
  return integers(parts, 3, 3);
}

// digits * base ** exponent
Node scaled(std::string digits, bool negative, int base, int64_t exponent) {
  std::string denominator = "1";
  (exponent < 0 ? denominator : digits).append(static_cast<size_t>(std::abs(exponent)), '0');
  return tupleOf({{Integer::parse(digits, base, negative)}, {Integer::parse(denominator, base, false)}});
}

std::optional<Node> fractionOf(double value) {
  if (!std::isfinite(value)) return std::nullopt;
  int exponent = 0;
  auto mantissa = static_cast<uint64_t>(std::ldexp(std::frexp(std::fabs(value), &exponent), 53));
  char bits[64];
  return scaled({bits, std::to_chars(bits, bits + sizeof bits, mantissa, 2).ptr}, value < 0, 2, exponent - 53);
}

// "2/3" or "1.5"
std::optional<Node> fractionOf(std::string_view text) {
  size_t slash = text.find('/');
  auto top = decimal(text.substr(0, slash));
  auto parts = top ? cbor::parseDecimal(withoutSign(*top)) : std::nullopt;
  if (!parts || std::abs(parts->exponent) > static_cast<int64_t>(kMaxDecimalDigits / 4)) return std::nullopt;
  if (slash == text.npos) return scaled(parts->mantissa.decimal(), top->starts_with('-'), 10, parts->exponent);
  std::string_view bottom = trimmed(text.substr(slash + 1));
  if (!areDigits(withoutSign(*top)) || bottom.empty() || !areDigits(bottom)) return std::nullopt;
  return tupleOf({{Integer::parse(withoutSign(*top), 10, top->starts_with('-'))}, {Integer::parse(bottom, 10, false)}});
}

std::optional<Node> fraction(Arguments arguments) {
  if (auto whole = integers(arguments, 1, 2); whole || arguments.size() != 1) return whole;
  if (auto* real = arguments[0].as<Real>()) return fractionOf(real->value);
  auto* text = arguments[0].as<std::string>();
  return text ? fractionOf(*text) : std::nullopt;
}

bool hasZeroAt(const Node& tuple, size_t index) {
  const auto& items = tuple.as<Compound>()->items;
  return index < items.size() && items[index].as<Integer>()->magnitude.empty();
}

}  // namespace

bool isSpeltAsText(std::string_view name) { return textFormOf(name) != nullptr; }

bool isRespelled(std::string_view name) {
  return isSpeltAsText(name) || name == "timedelta" || name == "Fraction" || name == "range";
}

std::string respelledText(std::string_view name, std::string_view text) {
  const TextForm& form = *textFormOf(name);
  if (auto usual = form.respell(text)) return std::move(*usual);
  refuse(form.expected, {std::string(text)});
}

Node respelled(const NamedValue& call) {
  if (!call.fields.empty() || call.arguments.empty()) {
    throw Error(
        "expected the values of " + call.name + " by position, found " + (call.fields.empty() ? "none" : "names"),
        ErrorKind::Syntax);
  }
  Arguments arguments = call.arguments;
  auto* sequence = arguments.size() == 1 ? arguments[0].as<Compound>() : nullptr;
  if (sequence && sequence->kind <= Collection::Tuple) arguments = sequence->items;
  if (const TextForm* form = textFormOf(call.name)) return asText(*form, arguments);
  std::string_view expected = "a timedelta's days, seconds and microseconds";
  if (call.name == "timedelta") {
    if (auto parts = timeDelta(arguments)) return std::move(*parts);
  } else if (call.name == "Fraction") {
    if (auto parts = fraction(arguments); parts && !hasZeroAt(*parts, 1)) return std::move(*parts);
    expected = "a Fraction's numerator, and a denominator other than zero";
  } else {
    if (auto parts = integers(arguments, 1, 3); parts && !hasZeroAt(*parts, 2)) return std::move(*parts);
    expected = "a range's start, stop, and a step other than zero";
  }
  refuse(expected, tupleOf({arguments.begin(), arguments.end()}));
}

}  // namespace pmc
