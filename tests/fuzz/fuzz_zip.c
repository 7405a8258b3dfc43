/* Zip archives through the reader, and any file through the calls that name and unpack one. */
#include "tests/fuzz/driver.h"

#include "core/base/array.h"
#include "hausmeans/formats.h"

#include <string.h>

typedef struct {
    const uint8_t *bytes;
    size_t size;
} content;

static hm_status read_at(void *context, uint64_t offset, void *bytes, size_t size, hm_error *err)
{
    (void)err;
    const content *all = context;
    fuzz_require(offset <= all->size && size <= all->size - offset, "a read stays in the file");
    memcpy(bytes, all->bytes + offset, size);
    return HM_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    hm_file file = {"input", size, &(content){bytes, size}, read_at};
    hm_foreign_file found;
    fuzz_require(hm_file_identify(&file, &found, NULL) == HM_OK, "any file can be identified");
    if (found.is_gzipped || found.member[0]) {
        hm_bytes unpacked = {0};
        hm_file_unpack(&file, &found, &(hm_output){&unpacked, fuzz_append}, NULL);
        hm_bytes_free(&unpacked);
    }
    if (size > 1 && memcmp(bytes, "PK", 2) == 0)
        fuzz_reader(bytes, size, NULL);
    return 0;
}
