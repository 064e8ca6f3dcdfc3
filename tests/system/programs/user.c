/* A user's program, in what C and C++ have in common. It calls both libraries. */
#include <softbit/ref.h>
#include <softbit/softbit.h>
#include <stdio.h>

int main(void) {
    const float nats = 1.5F;
    const double exact_nats = nats;
    softbit_llr fixed = 0, reference = 0;
    const softbit_backend *backend;
    if (softbit_backend_get(&backend, SOFTBIT_ISA_AUTO) != SOFTBIT_OK ||
        softbit_llr_from_float(backend, &fixed, &nats, 1) != SOFTBIT_OK ||
        softbit_ref_llr_from_nats(&reference, &exact_nats, 1) != SOFTBIT_OK)
        return 1;
    printf("%s %d %d\n", softbit_version(), fixed, reference);
    return 0;
}
