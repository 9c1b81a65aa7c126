#pragma once

#include "scene.hpp"

// The value of `expression`, which sees the scene's ids, as text; or else its error.
std::string evaluate(const qml::Scene &scene, const std::string &expression);

// The subset of QML that docs/qt.md describes.
void run_language_tests();
