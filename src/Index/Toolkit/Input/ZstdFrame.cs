using ZstdSharp;
using ZstdSharp.Unsafe;

namespace Bwtbin.Index.Input;

/// <summary>The content of one zstd frame. The library's own stream reads past the frame's end.</summary>
internal sealed unsafe class ZstdFrame : ReadingStream
{
    // As 'zstd --long=31' writes. The library's default stops at 27.
    private const int MaxWindowLog = 31;

    private readonly PeekedStream packed;
    private ZSTD_DCtx_s* context = Methods.ZSTD_createDCtx();
    private bool hasEnded;

    public ZstdFrame(PeekedStream packed)
    {
        this.packed = packed;
        Methods.ZSTD_DCtx_setParameter(context, ZSTD_dParameter.ZSTD_d_windowLogMax, MaxWindowLog);
    }

    public override int Read(Span<byte> buffer)
    {
        var count = 0;
        while (count == 0 && !hasEnded)
        {
            var bytes = packed.Peek(1);
            fixed (byte* source = bytes, target = buffer)
            {
                var input = new ZSTD_inBuffer_s { src = source, size = (nuint)bytes.Length };
                var output = new ZSTD_outBuffer_s { dst = target, size = (nuint)buffer.Length };
                var outcome = Methods.ZSTD_decompressStream(context, &output, &input);
                ThrowIfError(outcome);
                packed.Skip((int)input.pos);
                (count, hasEnded) = ((int)output.pos, outcome == 0);
            }

            if (count == 0 && !hasEnded && bytes.IsEmpty)
            {
                throw new EndOfStreamException();
            }
        }

        return count;
    }

    protected override void Dispose(bool disposing)
    {
        Methods.ZSTD_freeDCtx(context);
        context = null;
        base.Dispose(disposing);
    }

    private static void ThrowIfError(nuint outcome)
    {
        if (Methods.ZSTD_isError(outcome))
        {
            throw Methods.ZSTD_getErrorCode(outcome) switch
            {
                ZSTD_ErrorCode.ZSTD_error_dictionary_wrong => new NotSupportedException("a dictionary"),
                ZSTD_ErrorCode.ZSTD_error_memory_allocation => new InsufficientMemoryException(),
                var code => new ZstdException(code, Methods.ZSTD_getErrorName(outcome)),
            };
        }
    }
}
