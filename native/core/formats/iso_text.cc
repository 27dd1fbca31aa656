#include "core/formats/iso_text.h"

#include <chrono>

namespace pmc::iso {
namespace {

namespace calendar = std::chrono;

struct Clock {
  int hour = 0, minute = 0, second = 0, microsecond = 0;
};

// Each step reads a part and writes its usual spelling, or returns false.
class Respeller {
 public:
  explicit Respeller(std::string_view text) : rest_(text) { out_.reserve(sizeof "0001-01-01T00:00:00.000000+00:00"); }

  bool atEnd() const { return rest_.empty(); }
  std::optional<std::string> result(bool isRead) {
    return isRead && atEnd() ? std::optional(std::move(out_)) : std::nullopt;
  }

  bool accept(std::string_view choices) {
    if (atEnd() || choices.find(rest_[0]) == choices.npos) return false;
    rest_.remove_prefix(1);
    return true;
  }

  // 2024-01-31, 20240131, 2024-W05-3 or 2024W053
  bool date() {
    int year = 0, month = 0, day = 0;
    if (!digits(4, year)) return false;
    bool dashed = accept("-");
    if (accept("W")) return weekDate(year, dashed);
    if (!digits(2, month) || accept("-") != dashed || !digits(2, day)) return false;
    return write(calendar::year(year) / month / day);
  }

  bool time(std::string_view before) {
    Clock clock;
    if (!read(clock) || clock.hour > 23 || clock.minute > 59 || clock.second > 59) return false;
    out_ += before;
    write(clock, true);
    accept(" ");
    return atEnd() || offset();
  }

  // What XML Schema allows after a date.
  bool atZone() const {
    return rest_ == "Z" || rest_ == "z" ||
           (rest_.size() == 6 && (rest_[0] == '+' || rest_[0] == '-') && rest_[3] == ':');
  }

  bool midnight() {
    out_ += "T00:00:00";
    return atEnd() || offset();
  }

  bool skipOffset() {
    size_t size = out_.size();
    bool isRead = offset();
    out_.resize(size);
    return isRead;
  }

 private:
  bool atDigit() const { return !atEnd() && rest_[0] >= '0' && rest_[0] <= '9'; }

  bool digits(int count, int& number) {
    for (number = 0; count > 0 && atDigit(); count--, rest_.remove_prefix(1)) number = 10 * number + (rest_[0] - '0');
    return count == 0;
  }

  bool weekDate(int year, bool dashed) {
    int week = 0, weekday = 1;
    if (!digits(2, week)) return false;
    if ((dashed ? !atZone() && accept("-") : atDigit()) && !digits(1, weekday)) return false;
    // A week belongs to the year of its Thursday.
    calendar::sys_days thursday = calendar::year(year) / calendar::January / calendar::Thursday[1];
    thursday += calendar::weeks(week - 1);
    if (calendar::year_month_day(thursday).year() != calendar::year(year) || weekday < 1 || weekday > 7) return false;
    return write(calendar::year_month_day(thursday + calendar::days(weekday - 4)));
  }

  // 13, 13:45, 13:45:00.5, and the same without colons.
  bool read(Clock& clock) {
    if (!digits(2, clock.hour)) return false;
    for (int* part : {&clock.minute, &clock.second}) {
      if (!accept(":") && !atDigit()) return true;
      if (!digits(2, *part)) return false;
    }
    if (!accept(".,")) return true;
    if (!atDigit()) return false;
    for (int scale = 100'000; atDigit(); scale /= 10, rest_.remove_prefix(1))
      clock.microsecond += scale * (rest_[0] - '0');
    return true;
  }

  bool offset() {
    Clock clock;
    bool isWest = rest_.starts_with('-');
    if (!accept("Zz") && !(accept("+-") && read(clock))) return false;
    int seconds = 3600 * clock.hour + 60 * clock.minute + clock.second;
    out_ += isWest ? '-' : '+';
    write({seconds / 3600, seconds / 60 % 60, seconds % 60, clock.microsecond}, false);
    return seconds < 86'400;
  }

  void write(const char* before, int number, size_t width) {
    out_ += before;
    out_.append(width, '0');
    for (size_t i = 1; i <= width; i++, number /= 10) out_[out_.size() - i] = static_cast<char>('0' + number % 10);
  }

  bool write(calendar::year_month_day day) {
    int year = static_cast<int>(day.year());
    if (!day.ok() || year < 1 || year > 9999) return false;
    write("", year, 4);
    write("-", static_cast<int>(static_cast<unsigned>(day.month())), 2);
    write("-", static_cast<int>(static_cast<unsigned>(day.day())), 2);
    return true;
  }

  void write(const Clock& clock, bool needsSeconds) {
    write("", clock.hour, 2);
    write(":", clock.minute, 2);
    if (needsSeconds || clock.second || clock.microsecond) write(":", clock.second, 2);
    if (clock.microsecond) write(".", clock.microsecond, 6);
  }

  std::string_view rest_;
  std::string out_;
};

}  // namespace

std::optional<std::string> date(std::string_view text) {
  Respeller in(text);
  return in.result(in.date() && (!in.atZone() || in.skipOffset()));
}

std::optional<std::string> time(std::string_view text) {
  Respeller in(text);
  in.accept("Tt");
  return in.result(in.time(""));
}

std::optional<std::string> dateTime(std::string_view text) {
  Respeller in(text);
  return in.result(in.date() && (in.atEnd() || in.atZone() ? in.midnight() : in.accept("Tt _") && in.time("T")));
}

}  // namespace pmc::iso
