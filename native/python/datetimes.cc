#include "python/datetimes.h"

#include <array>
#include <cstdlib>

#include "python/binding.h"

namespace pmc::py {
namespace {

// An attribute's name, made on first use and kept for good.
class Attribute {
 public:
  constexpr explicit Attribute(const char* text) : text_(text) {}
  Ref of(PyObject* object) {
    if (!name_) name_ = checked(PyUnicode_InternFromString(text_)).release();
    return checked(PyObject_GetAttr(object, name_));
  }
  int64_t numberOf(PyObject* object) { return intOf(of(object).get()); }

 private:
  const char* text_;
  PyObject* name_ = nullptr;
};

Attribute year("year"), month("month"), day("day");
Attribute hour("hour"), minute("minute"), second("second"), microsecond("microsecond");
Attribute tzinfo("tzinfo"), utcoffset("utcoffset"), days("days"), seconds("seconds"), microseconds("microseconds");

class Digits {
 public:
  void add(char separator, int64_t number, size_t width) {
    if (separator) text_[size_++] = separator;
    size_ += width;
    for (size_t i = 1; i <= width; i++, number /= 10) text_[size_ - i] = static_cast<char>('0' + number % 10);
  }
  std::string_view text() const { return {text_.data(), size_}; }

 private:
  std::array<char, sizeof "0001-01-01T00:00:00.000000+00:00"> text_;
  size_t size_ = 0;
};

Ref isoformat(Args args) {
  PyObject* moment = args[1];
  auto byPython = [&] { return call(attribute(args[0], "isoformat").get(), {moment}); };
  if (moment->ob_type != args[0]) return byPython();
  Digits digits;
  digits.add(0, year.numberOf(moment), 4);
  digits.add('-', month.numberOf(moment), 2);
  digits.add('-', day.numberOf(moment), 2);
  digits.add('T', hour.numberOf(moment), 2);
  digits.add(':', minute.numberOf(moment), 2);
  digits.add(':', second.numberOf(moment), 2);
  if (int64_t fraction = microsecond.numberOf(moment)) digits.add('.', fraction, 6);
  Ref offset = tzinfo.of(moment).get() == Py_None ? none() : call(utcoffset.of(moment).get());
  if (offset.get() != Py_None) {
    int64_t east = 86400 * days.numberOf(offset.get()) + seconds.numberOf(offset.get());
    if (east % 60 != 0 || microseconds.numberOf(offset.get()) != 0) return byPython();
    digits.add(east < 0 ? '-' : '+', std::abs(east) / 3600, 2);
    digits.add(':', std::abs(east) / 60 % 60, 2);
  }
  return newAscii(digits.text());
}

}  // namespace

void addDatetimes(PyObject* module) { addFunction<isoformat>(module, "isoformat"); }

}  // namespace pmc::py
