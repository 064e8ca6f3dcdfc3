#include "base/replaceable.h"

replaceable replaceables[] = {REPLACEABLE_FUNCTIONS{0}};
replace_mode replacing;
