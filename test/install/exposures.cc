// A pybind11 module that shares the type of examples/frames.

#include <pmc/python.h>
#include <pybind11/pybind11.h>

#include "exposure.h"

namespace py = pybind11;

PYBIND11_MODULE(exposures, module) {
  pmc::connectPython();
  registerExposure();
  module.def("blank", [] {
    pmc::PMC frame = pmc::makeDict({{"raw", pmc::makeVector<float>(2)}, {"exposure", Exposure()}});
    return py::reinterpret_steal<py::object>(pmc::toPython(frame));
  });
  module.def("relabel", [](py::handle object, uint32_t index) {
    pmc::PMC frame = pmc::fromPython(object.ptr());
    frame.at("exposure").update<Exposure>([&](Exposure& exposure) { exposure.index = index; });
    pmc::elements<float>(frame.at("raw"))[0] = index;
  });
}
