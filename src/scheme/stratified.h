// The stratified scheme.
#pragma once

#include "scheme/scheme.h"

extern const Scheme STRATIFIED;
