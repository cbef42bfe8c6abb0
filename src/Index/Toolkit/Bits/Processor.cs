using System.Runtime.Intrinsics.X86;

namespace Bwtbin.Index.Bits;

/// <summary>What the processor is good at, beyond which instructions it has.</summary>
internal static class Processor
{
    // The first four letters of "AuthenticAMD" and "HygonGenuine", as CPUID gives them.
    internal const int Amd = 0x68747541;
    internal const int Hygon = 0x6F677948;

    private const int Zen3Family = 0x19;

    // Any value makes a processor do without, so that the other path can be timed and tested on it.
    private const string AvoidDeposit = "BWTBIN_NO_PDEP";

    public static bool HasFastDeposit =>
        Bmi2.X64.IsSupported
        && string.IsNullOrEmpty(Environment.GetEnvironmentVariable(AvoidDeposit))
        && !IsDepositMicrocoded(X86Base.CpuId(0, 0).Ebx, X86Base.CpuId(1, 0).Eax);

    /// <summary>Before Zen 3, AMD's PDEP and PEXT take several cycles for each bit of the mask.</summary>
    internal static bool IsDepositMicrocoded(int vendor, int signature)
    {
        var (family, extendedFamily) = ((signature >> 8) & 0xF, (signature >> 20) & 0xFF);
        return vendor is Amd or Hygon && family + extendedFamily < Zen3Family;
    }
}
