// compile_hlsl.exe fxc|dxc LIBRARY.dll KERNEL.hlsl: compiles a compute shader with the options
// that wgpu gives that compiler, and prints its errors. For mingw, and Windows or Wine.

#define COBJMACROS
#include <windows.h>
#include <d3dcompiler.h>
#include <stdio.h>

// mingw has no header for DXC, so its COM methods are called by their place in the table.
#define METHOD(object, place, ...) ((HRESULT (WINAPI *)(void *, __VA_ARGS__))(*(void ***)object)[place])

static int report(HRESULT status, ID3DBlob *errors) {
    if (FAILED(status) && errors) fwrite(ID3D10Blob_GetBufferPointer(errors), 1, ID3D10Blob_GetBufferSize(errors), stdout);
    if (FAILED(status)) printf("status %lx\n", status);
    return FAILED(status);
}

static int with_fxc(HMODULE library, const char *source, size_t size) {
    pD3DCompile compile = (pD3DCompile)(void *)GetProcAddress(library, "D3DCompile");
    ID3DBlob *code = NULL, *errors = NULL;
    HRESULT status = compile(source, size, "kernel", NULL, NULL, "main", "cs_5_1", D3DCOMPILE_ENABLE_STRICTNESS, 0, &code, &errors);
    return report(status, errors);
}

static int with_dxc(HMODULE library, const char *source, size_t size) {
    const GUID compiler_class = {0x73e22d93, 0xe6ce, 0x47f3, {0xb5, 0xbf, 0xf0, 0x66, 0x4f, 0x39, 0xc1, 0xb0}};
    const GUID compiler_3 = {0x228b4687, 0x5a6a, 0x4730, {0x90, 0x0c, 0x97, 0x02, 0xb2, 0x20, 0x3f, 0x54}};
    const GUID operation_result = {0xcedb484a, 0xd4e9, 0x445a, {0xb9, 0x91, 0xca, 0x21, 0xca, 0x15, 0x7d, 0xc2}};
    const wchar_t *arguments[] = {L"-E", L"main", L"-T", L"cs_6_0", L"-HV", L"2018", L"-no-warnings", L"-Ges"};
    struct { const void *text; size_t size; UINT encoding; } buffer = {source, size, CP_UTF8};
    HRESULT (WINAPI *create)(const GUID *, const GUID *, void **) = (void *)GetProcAddress(library, "DxcCreateInstance");

    void *compiler, *result;
    ID3DBlob *errors = NULL;
    HRESULT status = create(&compiler_class, &compiler_3, &compiler);
    if (SUCCEEDED(status)) {
        // IDxcCompiler3::Compile
        status = METHOD(compiler, 3, void *, const wchar_t **, UINT32, void *, const GUID *, void **)(
            compiler, &buffer, arguments, ARRAYSIZE(arguments), NULL, &operation_result, &result);
    }
    if (SUCCEEDED(status)) {
        // IDxcOperationResult::GetStatus and GetErrorBuffer
        METHOD(result, 3, HRESULT *)(result, &status);
        METHOD(result, 5, ID3DBlob **)(result, &errors);
    }
    return report(status, errors);
}

int main(int count, char **arguments) {
    static char source[1 << 22];
    HMODULE library = count == 4 ? LoadLibraryA(arguments[2]) : NULL;
    FILE *file = library ? fopen(arguments[3], "rb") : NULL;
    if (!file) return puts("cannot load the compiler or read the kernel"), 2;
    size_t size = fread(source, 1, sizeof source, file);
    return (strcmp(arguments[1], "fxc") ? with_dxc : with_fxc)(library, source, size);
}
