use crate::{Events, add_bad_shader, shader, shaders, threads};
use planish::batch::{self, Batch, Build, Input, Shard, Warnings};
use planish::{Error, ErrorKind, Format, Optimizer, PreshaderOptions};
use std::fs;
use std::sync::{Mutex, mpsc};

#[test]
fn one_bad_file_fails_alone_and_the_callback_hears_of_every_input() {
    let folder = shaders(4);
    add_bad_shader(&folder);
    let inputs = batch::find(&[folder.path()]);
    let mut events = Events::default();
    let results = threads(3).optimize(&Optimizer::new(), &inputs, |event| events.record(event));

    let succeeded: Vec<bool> = results.unwrap().iter().map(Result::is_ok).collect();
    assert_eq!(succeeded, [true, true, false, true, true]);
    assert_eq!(events.failed, ["1b.wgsl"]);
    assert_eq!((events.total, events.finished, events.has_ended), (Some(5), 5, true));
}

#[test]
fn any_number_of_threads_gives_the_bytes_of_a_single_call() {
    let folder = shaders(8);
    let inputs = batch::find(&[folder.path()]);
    let optimizer = Optimizer::new();
    let expected: Vec<_> = inputs
        .iter()
        .map(|input| optimizer.compile_file(input.path().unwrap()).unwrap().words)
        .collect();
    for count in [1, 2, 7] {
        let results = threads(count).optimize(&optimizer, &inputs, |_| {}).unwrap();
        let words: Vec<_> = results.into_iter().map(|output| output.unwrap().words).collect();
        assert_eq!(words, expected, "on {count} threads");
    }
}

#[test]
fn messages_keep_the_order_of_the_inputs_when_a_later_one_finishes_first() {
    let inputs = [Input::file("slow"), Input::file("fast")];
    let (fast_is_done, wait_for_fast) = mpsc::channel();
    let wait_for_fast = Mutex::new(wait_for_fast);
    let mut events = Events::default();
    let work = |input: &Input, log: &mut batch::Log| {
        if input.name() == "slow" {
            wait_for_fast.lock().unwrap().recv().unwrap();
        }
        log.warning("seen");
        Ok(input.name())
    };
    let results = threads(2).run(&inputs, work, |event| {
        if matches!(event, batch::Event::Finished { input } if input.name() == "fast") {
            fast_is_done.send(()).unwrap();
        }
        events.record(event);
    });
    assert_eq!(results.unwrap(), [Ok("slow".into()), Ok("fast".into())]);
    assert_eq!(events.warned, ["slow", "fast"]);
}

#[test]
fn a_panic_in_the_work_is_an_error_of_its_input() {
    let inputs = [Input::file("a"), Input::file("b")];
    let work = |input: &Input, _: &mut _| {
        assert_ne!(input.name(), "a");
        Ok(())
    };
    let results = threads(2).run(&inputs, work, |_| {}).unwrap();
    assert_eq!(results[0].as_ref().map_err(Error::kind), Err(ErrorKind::Internal));
    assert_eq!(results[1], Ok(()));
}

#[test]
fn a_streamed_batch_counts_its_failures() {
    let folder = shaders(3);
    add_bad_shader(&folder);
    let mut events = Events::default();
    let read =
        |input: &Input, _: &mut _| Optimizer::new().read(&input.read()?, input.path()).map(drop);
    let failed =
        Batch::new().for_each(batch::stream(&[folder.path()]), read, |event| events.record(event));
    assert_eq!(failed, Ok(1));
    assert_eq!((events.total, events.finished, events.has_ended), (None, 4, true));
}

#[test]
fn an_empty_folder_is_an_input_that_fails() {
    let folder = shaders(0);
    let inputs = batch::find(&[folder.path()]);
    assert_eq!(inputs.len(), 1);
    assert_eq!(inputs[0].read().unwrap_err().message(), "this folder holds no shader");
}

#[test]
fn each_input_is_in_exactly_one_shard() {
    let shards = ["1/3", "2/3", "3/3"].map(|text| text.parse::<Shard>().unwrap());
    for index in 0..20 {
        let input = Input::file(format!("{index}.spv"));
        assert_eq!(shards.iter().filter(|shard| shard.contains(&input)).count(), 1);
    }
    assert_eq!(Shard::new(0, 3), None);
    assert!("4/3".parse::<Shard>().is_err());
}

#[test]
fn a_build_mirrors_its_inputs() {
    let folder = shaders(2);
    add_bad_shader(&folder);
    fs::create_dir(folder.path().join("sky")).unwrap();
    fs::write(folder.path().join("sky/dusk.wgsl"), shader(9)).unwrap();
    let out = tempfile::tempdir().unwrap();
    let outcomes = Build::new(Optimizer::new()).run(&[folder.path()], out.path(), |_| {}).unwrap();

    assert_eq!(outcomes.iter().filter(|(_, built)| built.is_ok()).count(), 3);
    assert!(!out.path().join("1b.wgsl.spv").exists());
    let expected = Optimizer::new().compile_file(folder.path().join("sky/dusk.wgsl")).unwrap();
    let (_, built) = outcomes.last().unwrap();
    let built = built.as_ref().unwrap();
    assert_eq!(built.path, out.path().join("sky/dusk.wgsl.spv"));
    assert_eq!(fs::read(&built.path).unwrap(), expected.bytes());
    assert_eq!(built.output_bytes, expected.bytes().len());
}

#[test]
fn a_build_beside_its_inputs_does_not_take_its_old_outputs_for_inputs() {
    let folder = shaders(2);
    let build = Build::new(Optimizer::new().preshader(PreshaderOptions::new()));
    for _ in 0..2 {
        let outcomes = build.run(&[folder.path()], folder.path(), |_| {}).unwrap();
        assert_eq!(outcomes.len(), 2);
        assert!(outcomes.iter().all(|(_, built)| built.is_ok()));
    }
    for name in ["0.wgsl.spv", "0.wgsl.pre.spv", "0.wgsl.pre.json"] {
        assert!(folder.path().join(name).is_file(), "{name}");
    }
}

#[test]
fn a_build_refuses_to_replace_a_source() {
    let folder = shaders(1);
    let build = Build::new(Optimizer::new()).format(Format::Source(planish::SourceLanguage::Wgsl));
    let error = build.run(&[folder.path()], folder.path(), |_| {}).unwrap_err();
    assert!(error.message().contains("is also an input"), "{error}");
    assert_eq!(fs::read_to_string(folder.path().join("0.wgsl")).unwrap(), shader(0));
}

#[test]
fn a_warning_fails_its_shader_only_where_warnings_are_denied() {
    let folder = shaders(1);
    let out = tempfile::tempdir().unwrap();
    let build = Build::new(Optimizer::new().specialize("absent", 1));
    let run = |build: Build| {
        let mut events = Events::default();
        build.run(&[folder.path()], out.path(), |event| events.record(event)).unwrap();
        (events.warned.len(), events.failed.len(), out.path().join("0.wgsl.spv").exists())
    };
    assert_eq!(run(build.clone().warnings(Warnings::Deny)), (0, 1, false));
    assert_eq!(run(build), (1, 0, true));
}
