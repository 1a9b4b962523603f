//! The process that holds the driver.

use super::protocol::{Answer, Compiled, MARK, Request, StageRequest};
use planish_backends::vulkan::{StageCode, Vulkan, VulkanOptions};
use planish_ir::{Error, Result};
use planish_opt::guarded;
use std::io::{self, BufRead, Write};

/// Opens the driver that the environment names, and answers requests until they end.
pub fn serve(requests: impl BufRead, mut answers: impl Write) -> io::Result<()> {
    let mut send = |answer: Answer| {
        writeln!(answers, "\n{MARK}{}", serde_json::to_string(&answer)?)?;
        answers.flush()
    };
    let vulkan = match Vulkan::open(&VulkanOptions::new()) {
        Ok(vulkan) => vulkan,
        Err(error) => return send(error.into()),
    };
    send(Answer::Ready(vulkan.driver().into()))?;
    for line in requests.lines() {
        let request: Request = serde_json::from_str(&line?)?;
        send(guarded(|| compile(&vulkan, &request)).map_or_else(Answer::from, Answer::Compiled))?;
    }
    Ok(())
}

fn compile(vulkan: &Vulkan, request: &Request) -> Result<Vec<Compiled>> {
    let stages: Vec<StageCode> = request.stages.iter().map(stage_code).collect::<Result<_>>()?;
    let mut all = Vec::new();
    for executable in vulkan.compile(&stages, request.with_assembly)? {
        all.push(Compiled { statistics: executable.statistics, assembly: executable.assembly });
    }
    Ok(all)
}

fn stage_code(stage: &StageRequest) -> Result<StageCode> {
    let module = planish_spirv::read_with(&stage.words, None)?.module;
    let mut entries = module.entry_points.iter();
    let index = entries.position(|it| it.name == stage.entry && it.stage as u32 == stage.model);
    let missing = || Error::input(format!("there is no entry point `{}`", stage.entry));
    StageCode::new(&stage.words, module, index.ok_or_else(missing)?)
}
