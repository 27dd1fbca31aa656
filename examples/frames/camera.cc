// A pretend camera, as a Node addon. A frame is a dict of two images and an Exposure.

#include <pmc/node.h>

#include <algorithm>
#include <cmath>

#include "exposure.h"

namespace {

constexpr size_t kRows = 480, kColumns = 640;

pmc::PMC argumentOf(napi_env env, napi_callback_info info) {
  size_t count = 1;
  napi_value argument;
  napi_get_cb_info(env, info, &count, &argument, nullptr, nullptr);
  return pmc::fromNode(env, argument);
}

// () => frame
napi_value newFrame(napi_env env, napi_callback_info) {
  return pmc::guardNode(env, [&] {
    auto image = [] { return pmc::makeArray<float>({kRows, kColumns}, pmc::Memory::Shared); };
    return pmc::toNode(env, pmc::makeDict({{"raw", image()}, {"smooth", image()}, {"exposure", Exposure()}}));
  });
}

// (frame): a scene as bright as the frame's index, under noise that alternates from pixel to pixel.
napi_value capture(napi_env env, napi_callback_info info) {
  return pmc::guardNode(env, [&] {
    static uint32_t captured = 0;
    Exposure exposure{captured++, 0};
    exposure.noise = exposure.index % 2 ? 8 : 1;

    pmc::PMC frame = argumentOf(env, info);
    frame.at("exposure").update<Exposure>([&](Exposure& held) { held = exposure; });
    auto raw = pmc::elements<float>(frame.at("raw"));
    for (size_t i = 0; i < raw.size(); i++) raw[i] = exposure.index + (i % 2 ? exposure.noise : -exposure.noise);
    return nullptr;
  });
}

// (frame) => how far the smoothed image is from the scene, at its worst
napi_value noiseLeft(napi_env env, napi_callback_info info) {
  return pmc::guardNode(env, [&] {
    pmc::PMCC frame = argumentOf(env, info);
    float scene = frame.at("exposure").get<Exposure>().index, worst = 0;
    for (float pixel : pmc::elements<float>(frame.at("smooth"))) worst = std::max(worst, std::abs(pixel - scene));
    napi_value result;
    napi_create_double(env, worst, &result);
    return result;
  });
}

}  // namespace

NAPI_MODULE_INIT() {
  return pmc::guardNode(env, [&] {
    pmc::connectNode(env);
    registerExposure();
    napi_property_descriptor functions[] = {
        {"newFrame", nullptr, newFrame, nullptr, nullptr, nullptr, napi_default, nullptr},
        {"capture", nullptr, capture, nullptr, nullptr, nullptr, napi_default, nullptr},
        {"noiseLeft", nullptr, noiseLeft, nullptr, nullptr, nullptr, napi_default, nullptr},
    };
    napi_define_properties(env, exports, 3, functions);
    return exports;
  });
}
